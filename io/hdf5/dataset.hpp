#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5/attributes.hpp"
#include "io/hdf5/input_file.hpp"
#include "io/hdf5/packing.hpp"
#include "io/hdf5/value_type.hpp"

namespace batten::io::hdf5 {

class ChunkReader;

/// Finishes reading some numbers, on any thread and without HDF5's lock.
using Deferred = std::function<std::vector<double>()>;

/// A dataset open for reading, seen as rows along its first axis. Its file must outlive it and what it defers.
class Dataset {
 public:
  enum class Holds { numbers, text, anything };

  /// Throws Error if the dataset is missing, of another type, or kept outside the file without leave.
  /// With `members`, it is that member of a dataset of records. An array in each element makes further axes.
  Dataset(const InputFile& file, const std::string& path, Holds holds = Holds::numbers,
          std::vector<std::string> members = {});

  /// The same for an object that is open already. `path` is for messages.
  Dataset(const InputFile& file, std::string path, Handle object, Holds holds, std::vector<std::string> members = {});

  /// The dataset, if there is one at `path`.
  static std::optional<Dataset> find(const InputFile& file, const std::string& path, Holds holds = Holds::numbers);

  const std::string& path() const { return path_; }
  const Shape& shape() const { return shape_; }
  std::size_t rows() const { return shape_[0]; }
  std::size_t row_size() const;

  const ValueType& values() const { return values_; }
  const ObjectAttributes& attributes() const { return attributes_; }

  /// Whether NaN among its values stands for a missing one.
  bool marks_missing() const { return packing_.marks_missing(); }

  /// Reverses the axes, for a file from a column-major program.
  void transpose();

  /// Makes axis i the one that was `axes[i]`.
  void permute(const std::vector<std::size_t>& axes);

  /// Takes [n], [n, 1] and [1, n] as [n]. Throws Error on any other shape, or on another length than `length`.
  void expect_vector(std::optional<std::size_t> length = std::nullopt);
  void expect_shape(const Shape& shape) const;

  /// Throws Error if part of the dataset was never written. This bounds what a small file can make us allocate.
  void expect_written() const;

  std::vector<double> reals(std::size_t first, std::size_t count) const;
  Deferred defer(std::size_t first, std::size_t count) const;

  /// Throws Error unless each value is a whole number from 0 to `most`.
  std::vector<std::size_t> whole_numbers(std::size_t first, std::size_t count, std::size_t most = SIZE_MAX) const;
  std::vector<std::uint8_t> flags(std::size_t first, std::size_t count) const;
  std::vector<std::string> texts(std::size_t first, std::size_t count) const;

  /// Reads rows as they are stored, with each value as `memory_type`. The caller holds the Lock.
  void read(std::size_t first, std::size_t count, hid_t memory_type, void* data) const;

  [[noreturn]] void fail(const std::string& cause) const { file_->fail(path_, cause); }

 private:
  void read_shape();
  void choose_fast_path();
  bool is_permuted() const { return !std::ranges::is_sorted(axes_); }
  Deferred defer_stored(std::size_t first, std::size_t count) const;

  const InputFile* file_;
  std::string path_;
  Handle dataset_;
  Handle type_;
  Handle creation_;
  ObjectAttributes attributes_;
  ValueType values_;
  Packing packing_;
  Shape stored_shape_;
  Shape shape_;
  std::vector<std::size_t> axes_;            ///< The stored axis of each of `shape_`.
  std::optional<std::size_t> plain_offset_;  ///< Where native doubles lie contiguously in the file.
  std::shared_ptr<ChunkReader> chunks_;      ///< For deflated doubles or floats.
};

/// The list at `path`, if there is one. It must have `length` values.
std::optional<Dataset> find_vector(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds = Dataset::Holds::numbers);

/// The same for a list that the points can do without. If the library is too old for it, that is only a warning.
std::optional<Dataset> find_labels(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds = Dataset::Holds::numbers);

/// Rows of a dataset that may be absent.
Deferred defer_if_present(const std::optional<Dataset>& dataset, std::size_t first, std::size_t count);

}  // namespace batten::io::hdf5
