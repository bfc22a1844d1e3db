#include "io/hdf5/dataset.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "io/files/suspect.hpp"
#include "io/hdf5/chunks.hpp"
#include "io/hdf5/text.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr std::size_t longest_fixed_text = 4096;
constexpr double most_values = 0x1p53;

/// Reads in blocks that stay in cache between the vector's zeroing and the read.
bool read_plain(int descriptor, std::size_t offset, std::size_t count, std::vector<double>& values) {
  constexpr std::size_t block = 16384;
  values.reserve(count);
  for (std::size_t done = 0; done < count * sizeof(double);) {
    values.resize(std::min(count, done / sizeof(double) + block));
    char* bytes = reinterpret_cast<char*>(values.data());
    const ssize_t got =
        pread(descriptor, bytes + done, values.size() * sizeof(double) - done, static_cast<off_t>(offset + done));
    if (got == 0 || (got < 0 && errno != EINTR)) return false;
    done += std::max<ssize_t>(got, 0);
  }
  return true;
}

}  // namespace

Dataset::Dataset(const InputFile& file, std::string path, Holds holds) : file_(&file), path_(std::move(path)) {
  const Lock lock;
  dataset_ = file.open(path_);
  if (H5Iget_type(dataset_) != H5I_DATASET) fail("is not a dataset");
  creation_ = Handle(H5Dget_create_plist(dataset_));
  type_ = Handle(H5Dget_type(dataset_));
  if (creation_ < 0 || type_ < 0) fail("is damaged: " + last_error());
  refuse_outside_storage();
  read_shape();
  const H5T_class_t type_class = H5Tget_class(type_);
  if (holds == Holds::text) {
    if (type_class != H5T_STRING) fail("must hold text");
    if (H5Tget_size(type_) > longest_fixed_text) fail(fmt::format("has text of over {} bytes", longest_fixed_text));
    return;
  }
  if (type_class != H5T_FLOAT && type_class != H5T_INTEGER && type_class != H5T_ENUM) fail("must hold numbers");
  const std::size_t bits = 8 * H5Tget_size(type_);
  if (bits > 128 || H5Tget_precision(type_) + H5Tget_offset(type_) > bits) fail("has a damaged number type");
  choose_fast_path();
}

std::optional<Dataset> Dataset::find(const InputFile& file, const std::string& path, Holds holds) {
  if (!file.has(path)) return std::nullopt;
  return Dataset(file, path, holds);
}

void Dataset::read_shape() {
  const Handle space(H5Dget_space(dataset_));
  const int rank = H5Sget_simple_extent_ndims(space);
  if (rank < 0) fail("is damaged: " + last_error());
  if (H5Sget_simple_extent_type(space) == H5S_NULL) fail("has no shape");
  stored_shape_.resize(rank);
  H5Sget_simple_extent_dims(space, stored_shape_.data(), nullptr);
  shape_ = rank > 0 ? stored_shape_ : Shape{1};
  double values = 1;
  for (const hsize_t extent : shape_) values *= std::max(1.0, static_cast<double>(extent));
  if (values > most_values) fail("has the impossible shape " + describe(shape_) + ", past the limit of 2^53 values");
}

void Dataset::refuse_outside_storage() const {
  const bool is_virtual = H5Pget_layout(creation_) == H5D_VIRTUAL;
  if (!file_->request().options.allow_external) {
    if (is_virtual) fail("is a virtual dataset, which draws on external files; pass --allow-external to read it");
    if (H5Pget_external_count(creation_) > 0) fail("is stored in an external file; pass --allow-external to read it");
  }
  // HDF5 reads a missing source as zeros, without a word.
  std::size_t sources = 0;
  if (is_virtual) H5Pget_virtual_count(creation_, &sources);
  for (std::size_t i = 0; i < sources; ++i) {
    char name[4096] = {};
    H5Pget_virtual_filename(creation_, i, name, sizeof(name));
    const std::filesystem::path source = name;
    const std::filesystem::path folder = file_->request().path.parent_path();
    const bool found = exists(source) || exists(folder / source) || exists(folder / source.filename());
    if (!found && std::strchr(name, '%') == nullptr) fail(fmt::format("draws on {}, which is missing", name));
  }
}

void Dataset::choose_fast_path() {
  const bool doubles = H5Tequal(type_, H5T_NATIVE_DOUBLE) > 0;
  if (stored_shape_.empty() || !(doubles || H5Tequal(type_, H5T_NATIVE_FLOAT) > 0)) return;
  const H5D_layout_t layout = H5Pget_layout(creation_);
  if (layout == H5D_CHUNKED) chunks_ = ChunkReader::open(dataset_, creation_, shape_, H5Tget_size(type_));
  // Behind an external link the offset would be one into another file.
  if (layout != H5D_CONTIGUOUS || !doubles || file_->request().options.allow_external || file_->descriptor() < 0)
    return;
  const haddr_t offset = H5Dget_offset(dataset_);
  if (offset != HADDR_UNDEF && H5Dget_storage_size(dataset_) == rows() * row_size() * sizeof(double)) {
    plain_offset_ = offset;
  }
}

std::size_t Dataset::row_size() const {
  std::size_t size = 1;
  for (std::size_t axis = 1; axis < shape_.size(); ++axis) size *= shape_[axis];
  return size;
}

void Dataset::transpose() {
  std::swap(shape_[0], shape_[1]);
  transposed_ = true;
  plain_offset_.reset();
  chunks_.reset();
}

void Dataset::expect_vector(std::optional<std::size_t> length) {
  if (shape_.size() == 2 && shape_[0] == 1 && shape_[1] != 1) transpose();
  if (row_size() != 1) fail("must be a list of values, but has the shape " + describe(stored_shape_));
  if (length && rows() != *length) fail(fmt::format("has {} values where {} are needed", rows(), *length));
}

void Dataset::expect_shape(const Shape& shape) const {
  if (shape_ != shape) fail(fmt::format("has the shape {} where {} is needed", describe(shape_), describe(shape)));
}

void Dataset::expect_written() const {
  const Suspect suspect(file_->request().path);
  const Lock lock;
  const std::size_t values = rows() * row_size();
  const H5D_layout_t layout = H5Pget_layout(creation_);
  if (values == 0 || layout == H5D_VIRTUAL || H5Pget_external_count(creation_) > 0) return;
  bool whole = false;
  if (layout == H5D_CHUNKED) {
    Shape chunk(stored_shape_.size());
    H5Pget_chunk(creation_, static_cast<int>(chunk.size()), chunk.data());
    hsize_t needed = 1;
    for (std::size_t axis = 0; axis < chunk.size(); ++axis) {
      needed *= (stored_shape_[axis] - 1) / std::max<hsize_t>(chunk[axis], 1) + 1;
    }
    hsize_t stored = 0;
    const Handle space(H5Dget_space(dataset_));
    if (H5Dget_num_chunks(dataset_, space, &stored) < 0) fail("is damaged: " + last_error());
    whole = stored >= needed;
  } else {
    hsize_t file_size = 0;
    H5Fget_filesize(Handle(H5Iget_file_id(dataset_)), &file_size);
    whole = std::min(file_size, H5Dget_storage_size(dataset_)) / H5Tget_size(type_) >= values;
  }
  if (!whole) fail("declares the shape " + describe(stored_shape_) + ", but the file does not hold that much data");
}

void Dataset::read(std::size_t first, std::size_t count, hid_t memory_type, void* data) const {
  if (first > rows() || count > rows() - first) fail(fmt::format("has no row {}", first + count - 1));
  if (count * row_size() == 0) return;
  const Suspect suspect(file_->request().path);
  auto [in_file, in_memory] = select_rows(stored_shape_, first, count);
  if (transposed_) {
    const hsize_t start[] = {0, first};
    const hsize_t extent[] = {shape_[1], count};
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, nullptr, extent, nullptr);
    in_memory = Handle(H5Screate_simple(2, extent, nullptr));
  }
  // HDF5 clears a whole buffer for each read that converts, and by default that is a megabyte.
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  const std::size_t value_size = std::max(H5Tget_size(type_), H5Tget_size(memory_type));
  H5Pset_buffer(transfer, 2 * value_size * std::min<std::size_t>(count * row_size(), 1 << 14), nullptr, nullptr);
  if (H5Dread(dataset_, memory_type, in_memory, in_file, transfer, data) < 0) {
    fail(fmt::format("cannot be read in rows {} to {}: {}", first, first + count - 1, last_error()));
  }
}

std::vector<double> Dataset::reals(std::size_t first, std::size_t count) const {
  const Lock lock;
  const std::size_t width = row_size();
  std::vector<double> values(count * width);
  read(first, count, H5T_NATIVE_DOUBLE, values.data());
  if (!transposed_ || width == 1) return values;
  std::vector<double> by_rows(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) by_rows[i] = values[i % width * count + i / width];
  return by_rows;
}

Deferred Dataset::defer(std::size_t first, std::size_t count) const {
  if (plain_offset_) {
    return [this, first, count] {
      std::vector<double> values;
      const std::size_t offset = *plain_offset_ + first * row_size() * sizeof(double);
      if (!read_plain(file_->descriptor(), offset, count * row_size(), values)) {
        fail(fmt::format("cannot be read from row {}: the file is damaged or cut short", first));
      }
      return values;
    };
  }
  if (chunks_) {
    const Suspect suspect(file_->request().path);
    if (Deferred inflate = chunks_->defer(first, count, *this)) return inflate;
  }
  return [values = reals(first, count)]() mutable { return std::move(values); };
}

std::vector<std::size_t> Dataset::whole_numbers(std::size_t first, std::size_t count, std::size_t most) const {
  std::vector<std::size_t> numbers;
  numbers.reserve(count * row_size());
  for (const double value : reals(first, count)) {
    const std::size_t row = first + numbers.size() / row_size();
    if (!(value >= 0 && value == std::floor(value))) {
      fail(fmt::format("has {} in row {}, where a whole number from 0 up is needed", value, row));
    }
    const double limit = std::min(most_values, static_cast<double>(most));
    if (value > limit) fail(fmt::format("has {} in row {}; the limit is {}", value, row, limit));
    numbers.push_back(static_cast<std::size_t>(value));
  }
  return numbers;
}

std::vector<std::uint8_t> Dataset::flags(std::size_t first, std::size_t count) const {
  std::vector<std::uint8_t> flags;
  for (const double value : reals(first, count)) flags.push_back(value != 0 ? 1 : 0);
  return flags;
}

std::vector<std::string> Dataset::texts(std::size_t first, std::size_t count) const {
  const Lock lock;
  return read_text(*file_, path_, type_, count,
                   [&](hid_t memory_type, void* data) { read(first, count, memory_type, data); });
}

std::optional<Dataset> find_vector(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds) {
  std::optional<Dataset> dataset = Dataset::find(file, path, holds);
  if (dataset) dataset->expect_vector(length);
  return dataset;
}

Deferred defer_if_present(const std::optional<Dataset>& dataset, std::size_t first, std::size_t count) {
  if (dataset) return dataset->defer(first, count);
  return [] { return std::vector<double>(); };
}

}  // namespace batten::io::hdf5
