#include "io/hdf5/table_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "batten/status.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr std::size_t chunk_bytes = 256 << 10;
constexpr std::size_t text_chunk_rows = 512;

/// Creation properties without time stamps, so that the same data give the same bytes.
Handle timeless(hid_t list_class) {
  Handle properties(H5Pcreate(list_class));
  H5Pset_obj_track_times(properties, false);
  return properties;
}

bool is_text(hid_t type) { return H5Tget_class(type) == H5T_STRING; }

}  // namespace

TableWriter::TableWriter(const WriteRequest& request)
    : name_(request.path.string()), context_(name_ + ": cannot write") {
  const Handle creation = timeless(H5P_FILE_CREATE);
  const Handle access = driver_.access();
  file_ = Handle(H5Fcreate(request.target.c_str(), H5F_ACC_TRUNC, creation, access));
  check(file_);
}

/// Throws if the last call failed, or any write to the disk.
void TableWriter::check(hid_t result) const {
  if (driver_.error() != 0) throw Error(context_ + ": " + std::generic_category().message(driver_.error()));
  checked(result, context_);
}

TableWriter::Column& TableWriter::column(const std::string& path, hid_t type, const Shape& each) {
  Column& column = columns_[path];
  if (column.shape.empty()) {
    column.type = Handle(H5Tcopy(type));
    column.shape = {0};
    column.shape.insert(column.shape.end(), each.begin(), each.end());
    column.row_bytes = H5Tget_size(type);
    for (const hsize_t extent : each) column.row_bytes *= extent;
  }
  const Shape settled(column.shape.begin() + 1, column.shape.end());
  if (each != settled) {
    throw Error(fmt::format("{}: {} cannot hold rows of both the shapes {} and {}; write them to separate files", name_,
                            path, describe(settled), describe(each)));
  }
  return column;
}

void TableWriter::create_groups(const std::string& path) {
  for (std::size_t end = path.find('/', 1); end != std::string::npos; end = path.find('/', end + 1)) {
    const std::string group = path.substr(0, end);
    if (!groups_.insert(group).second) continue;
    const Handle creation = timeless(H5P_GROUP_CREATE);
    check(Handle(H5Gcreate2(file_, group.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT)));
  }
}

/// Makes the dataset, contiguous if `chunk_rows` is 0, and writes the rows that were held back.
void TableWriter::create(const std::string& path, Column& column, std::size_t chunk_rows) {
  create_groups(path);
  const int rank = static_cast<int>(column.shape.size());
  const Handle creation = timeless(H5P_DATASET_CREATE);
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  Shape most = column.shape;
  if (chunk_rows > 0) {
    most[0] = chunk_rows;
    H5Pset_chunk(creation, rank, most.data());
    most[0] = H5S_UNLIMITED;
  }
  if (!is_text(column.type)) {
    // With no filling and no cache, numbers go from the batch straight to the file.
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_chunk_cache(access, 0, 0, 1);
  }
  const Handle space(H5Screate_simple(rank, column.shape.data(), most.data()));
  column.dataset = Handle(H5Dcreate2(file_, path.c_str(), column.type, space, H5P_DEFAULT, creation, access));
  check(column.dataset);
  write(column, column.held.data(), column.shape[0]);
  column.held = {};
}

/// Writes the last `rows` rows.
void TableWriter::write(Column& column, const void* data, std::size_t rows) {
  if (rows == 0) return;
  const auto [in_file, in_memory] = select_rows(column.shape, column.shape[0] - rows, rows);
  check(H5Dwrite(column.dataset, column.type, in_memory, in_file, H5P_DEFAULT, data));
}

void TableWriter::append(const std::string& path, hid_t type, const void* data, std::size_t rows, const Shape& each) {
  Column& target = column(path, type, each);
  if (target.dataset < 0) {
    const std::size_t bytes = rows * target.row_bytes;
    if (!is_text(type) && target.held.size() + bytes <= chunk_bytes) {
      target.held.insert(target.held.end(), static_cast<const char*>(data), static_cast<const char*>(data) + bytes);
      target.shape[0] += rows;
      return;
    }
    create(path, target, is_text(type) ? text_chunk_rows : std::max<std::size_t>(1, chunk_bytes / target.row_bytes));
  }
  target.shape[0] += rows;
  check(H5Dset_extent(target.dataset, target.shape.data()));
  write(target, data, rows);
}

void TableWriter::append(const std::string& path, const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  append(path, text_type(), static_cast<const void*>(pointers.data()), pointers.size());
}

void TableWriter::pad(const std::string& path, hid_t type, const void* row, std::size_t rows, const Shape& each) {
  const Column& target = column(path, type, each);
  if (target.shape[0] >= rows) return;
  const std::size_t block_rows = std::min<std::size_t>(rows - target.shape[0], 1 << 14);
  std::vector<char> block;
  for (std::size_t i = 0; i < block_rows; ++i) {
    block.insert(block.end(), static_cast<const char*>(row), static_cast<const char*>(row) + target.row_bytes);
  }
  while (target.shape[0] < rows) {
    append(path, type, block.data(), std::min<std::size_t>(block_rows, rows - target.shape[0]), each);
  }
}

void TableWriter::append_offsets(const std::string& path, const std::vector<std::size_t>& offsets,
                                 std::size_t items_before) {
  const hid_t type = native_type<std::size_t>();
  Column& target = column(path, type, {});
  pad(path, type, &target.last_offset, items_before + 1);
  std::vector<std::size_t> shifted(offsets.begin() + 1, offsets.end());
  for (std::size_t& offset : shifted) offset += target.last_offset;
  target.last_offset += offsets.back();
  append(path, shifted);
}

void TableWriter::close() {
  for (auto& [path, target] : columns_) {
    if (target.dataset < 0) create(path, target, 0);
    check(H5Dclose(target.dataset.release()));
  }
  check(H5Fclose(file_.release()));
}

}  // namespace batten::io::hdf5
