// The kinds of data that an HDF5 file can hold. docs/hdf5.md describes their layout.
#pragma once

#include <memory>

#include "engine/pipeline/stream.hpp"
#include "io/hdf5/dataset.hpp"

namespace batten::hdf5 {

using SharedFile = std::shared_ptr<const InputFile>;

/// `points` is the path of the dataset of points.
std::unique_ptr<Source> open_samples(const SharedFile& file, const std::string& points);
std::unique_ptr<Source> open_grids(const SharedFile& file, const std::string& points);
std::unique_ptr<Source> open_cloud(const SharedFile& file, const std::string& points);
std::unique_ptr<Source> open_curves(const SharedFile& file);
std::unique_ptr<Source> open_surfaces(const SharedFile& file);

/// What a file says about each item beside its geometry: the names and the report.
class Labels {
 public:
  /// The report is read only from a file that says that it is batten's, or that holds splines.
  Labels(const InputFile& file, const std::string& names, std::size_t items, bool with_report);

  std::vector<std::string> names(ItemRange range) const;
  Report report(ItemRange range) const;

 private:
  void open_report(const InputFile& file, std::size_t items);

  std::optional<Dataset> names_;
  std::optional<Dataset> status_;
  std::optional<Dataset> failed_;
  std::optional<Dataset> reasons_;
  std::vector<std::pair<std::string, Dataset>> measures_;
};

/// The list at `path`, if there is one. It must have `length` values.
std::optional<Dataset> find_vector(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds = Dataset::Holds::numbers);

/// Rows of a dataset that may be absent.
Deferred defer_if_present(const std::optional<Dataset>& dataset, std::size_t first, std::size_t count);

}  // namespace batten::hdf5
