#include "io/hdf5/dataset.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <numeric>

#include "io/files/suspect.hpp"
#include "io/hdf5/chunks.hpp"
#include "io/hdf5/filters.hpp"
#include "io/hdf5/outside_storage.hpp"
#include "io/hdf5/text.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr std::size_t longest_fixed_text = 4096;
constexpr double most_values = 0x1p53;
constexpr std::size_t most_unwritten = 1 << 23;

/// Puts the values of an array into the order of a view of it, which has this shape and takes axis i from `axes[i]`.
std::vector<double> permuted(const std::vector<double>& stored, const Shape& shape,
                             const std::vector<std::size_t>& axes) {
  std::vector<std::size_t> strides(axes.size(), 1), index(axes.size(), 0);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    for (std::size_t other = 0; other < axes.size(); ++other)
      strides[axis] *= axes[other] > axes[axis] ? shape[other] : 1;
  }
  std::vector<double> values(stored.size());
  std::size_t from = 0;
  for (double& value : values) {
    value = stored[from];
    for (std::size_t axis = axes.size(); axis-- > 0;) {
      from += strides[axis];
      if (++index[axis] < shape[axis]) break;
      from -= strides[axis] * std::exchange(index[axis], 0);
    }
  }
  return values;
}

/// Reads in blocks that stay in cache between the vector's zeroing and the read.
bool read_plain(int descriptor, std::size_t offset, std::size_t count, std::vector<double>& values) {
  constexpr std::size_t block = 16384;
  // Batches differ a little in size. With a round capacity, each fits into the memory that the last has left.
  const std::size_t step = std::max(std::bit_floor(count) / 4, std::size_t{1});
  values.reserve((count + step - 1) / step * step);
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

Dataset::Dataset(const InputFile& file, const std::string& path, Holds holds, std::vector<std::string> members)
    : Dataset(file, path, file.open(path), holds, std::move(members)) {}

Dataset::Dataset(const InputFile& file, std::string path, Handle object, Holds holds, std::vector<std::string> members)
    : file_(&file), path_(std::move(path)), dataset_(std::move(object)), attributes_(file, dataset_, path_) {
  const Lock lock;
  if (H5Iget_type(dataset_) != H5I_DATASET) fail("is not a dataset");
  creation_ = Handle(H5Dget_create_plist(dataset_));
  type_ = Handle(H5Dget_type(dataset_));
  if (creation_ < 0 || type_ < 0) fail(last_damage());
  check_outside_storage(file, path_, dataset_, creation_);
  provide_filters(creation_);
  values_ = ValueType(type_, std::move(members));
  read_shape();

  const hid_t scalar = values_.scalar();
  if (holds == Holds::text) {
    if (H5Tget_class(scalar) != H5T_STRING) fail("must hold text");
    if (H5Tget_size(scalar) > longest_fixed_text) fail(fmt::format("has text of over {} bytes", longest_fixed_text));
  }
  if (!values_.is_number()) {
    if (holds == Holds::numbers) fail("must hold numbers");
    return;
  }
  const std::size_t bits = 8 * H5Tget_size(scalar);
  if (bits > 128 || H5Tget_precision(scalar) + H5Tget_offset(scalar) > bits) fail("has a damaged number type");
  if (values_.is_plain()) packing_ = Packing(file, attributes_, type_, creation_);
  choose_fast_path();
}

std::optional<Dataset> Dataset::find(const InputFile& file, const std::string& path, Holds holds) {
  if (!file.has(path)) return std::nullopt;
  return Dataset(file, path, holds);
}

void Dataset::read_shape() {
  const Handle space(H5Dget_space(dataset_));
  const int rank = H5Sget_simple_extent_ndims(space);
  if (rank < 0) fail(last_damage());
  if (H5Sget_simple_extent_type(space) == H5S_NULL) fail("has no shape");
  stored_shape_.resize(rank);
  H5Sget_simple_extent_dims(space, stored_shape_.data(), nullptr);
  shape_ = rank > 0 ? stored_shape_ : Shape{1};
  shape_.insert(shape_.end(), values_.shape().begin(), values_.shape().end());
  axes_.resize(shape_.size());
  std::iota(axes_.begin(), axes_.end(), 0);
  double values = 1;
  for (const hsize_t extent : shape_) values *= std::max(1.0, static_cast<double>(extent));
  if (values > most_values) fail("has the impossible shape " + describe(shape_) + ", past the limit of 2^53 values");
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
  std::vector<std::size_t> axes(shape_.size());
  std::iota(axes.rbegin(), axes.rend(), 0);
  permute(axes);
}

void Dataset::permute(const std::vector<std::size_t>& axes) {
  const Shape shape = shape_;
  const std::vector<std::size_t> stored_axes = axes_;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    shape_[axis] = shape[axes[axis]];
    axes_[axis] = stored_axes[axes[axis]];
  }
  if (!is_permuted()) return;
  if (axes_[0] >= stored_shape_.size()) fail("has elements that are arrays, and cannot be transposed");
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
    whole = std::min(file_size, H5Dget_storage_size(dataset_)) / H5Tget_size(type_) >=
            hsize_t(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset_))));
  }
  // netCDF leaves out what holds only missing values.
  if (marks_missing() && values <= most_unwritten + 100 * H5Dget_storage_size(dataset_)) return;
  if (!whole) fail("declares the shape " + describe(stored_shape_) + ", but the file does not hold that much data");
}

void Dataset::read(std::size_t first, std::size_t count, hid_t memory_type, void* data) const {
  if (first > rows() || count > rows() - first) fail(fmt::format("has no row {}", first + count - 1));
  if (count * row_size() == 0) return;
  const Suspect suspect(file_->request().path);
  auto [in_file, in_memory] = select_rows(stored_shape_, first, count);
  if (axes_[0] != 0) {
    Shape start(stored_shape_.size(), 0), extent = stored_shape_;
    start[axes_[0]] = first;
    extent[axes_[0]] = count;
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr);
    in_memory = Handle(H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
  }
  const Handle element_type = values_.in_memory(memory_type);
  // HDF5 clears a whole buffer for each read that converts, and by default that is a megabyte.
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  const std::size_t element_size = std::max(H5Tget_size(type_), H5Tget_size(element_type));
  const std::size_t elements = std::clamp<std::size_t>((1 << 18) / element_size, 1, count * row_size());
  H5Pset_buffer(transfer, 2 * element_size * elements, nullptr, nullptr);
  if (H5Dread(dataset_, element_type, in_memory, in_file, transfer, data) >= 0) return;
  const std::string cause = last_error(), filter = missing_filter(creation_);
  fail(filter.empty() ? fmt::format("cannot be read in rows {} to {}: {}", first, first + count - 1, cause) : filter);
}

std::vector<double> Dataset::reals(std::size_t first, std::size_t count) const {
  const Lock lock;
  std::vector<double> values(count * row_size());
  read(first, count, H5T_NATIVE_DOUBLE, values.data());
  packing_.unpack(values);
  if (!is_permuted()) return values;
  Shape block = shape_;
  block[0] = count;
  return permuted(values, block, axes_);
}

Deferred Dataset::defer(std::size_t first, std::size_t count) const {
  if (Deferred stored = defer_stored(first, count)) {
    return [this, stored = std::move(stored)] {
      std::vector<double> values = stored();
      packing_.unpack(values);
      return values;
    };
  }
  return [values = reals(first, count)]() mutable { return std::move(values); };
}

/// Empty if only the library can read these rows.
Deferred Dataset::defer_stored(std::size_t first, std::size_t count) const {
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
  if (!chunks_) return {};
  const Suspect suspect(file_->request().path);
  return chunks_->defer(first, count, *this);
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
  return read_text(*file_, path_, values_.scalar(), count * row_size(),
                   [&](hid_t memory_type, void* data) { read(first, count, memory_type, data); });
}

std::optional<Dataset> find_vector(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds) {
  std::optional<Dataset> dataset = Dataset::find(file, path, holds);
  if (dataset) dataset->expect_vector(length);
  return dataset;
}

std::optional<Dataset> find_labels(const InputFile& file, const std::string& path, std::size_t length,
                                   Dataset::Holds holds) {
  if (!file.is_too_new(path)) return find_vector(file, path, length, holds);
  file.warn(
      fmt::format("left out {}, which is in a newer format than HDF5 {}.{} reads", path, H5_VERS_MAJOR, H5_VERS_MINOR));
  return std::nullopt;
}

Deferred defer_if_present(const std::optional<Dataset>& dataset, std::size_t first, std::size_t count) {
  if (dataset) return dataset->defer(first, count);
  return [] { return std::vector<double>(); };
}

}  // namespace batten::io::hdf5
