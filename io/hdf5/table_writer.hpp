// An HDF5 file whose datasets grow row by row.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "io/files/format.hpp"
#include "io/hdf5/library.hpp"
#include "io/hdf5/output_driver.hpp"

namespace batten::io::hdf5 {

/// A dataset that ends small is stored contiguously, and a large one in chunks. Nothing is compressed: fitted doubles
/// shrink by a tenth or so, at several times the cost of the fit. The caller holds the Lock.
class TableWriter {
 public:
  explicit TableWriter(const WriteRequest& request);

  hid_t file() const { return file_; }
  bool has(const std::string& path) const { return columns_.count(path) != 0; }

  /// Appends rows of the shape `each`. The first call for a path settles its type and that shape.
  void append(const std::string& path, hid_t type, const void* data, std::size_t rows, const Shape& each = {});

  template <class T>
  void append(const std::string& path, const std::vector<T>& values) {
    append(path, native_type<T>(), values.data(), values.size());
  }
  void append(const std::string& path, const std::vector<std::string>& texts);

  /// Appends copies of one row until the dataset has `rows` rows.
  void pad(const std::string& path, hid_t type, const void* row, std::size_t rows, const Shape& each = {});

  /// Appends offsets that start at 0 after those of `items_before` items. Items that were left out have no rows.
  void append_offsets(const std::string& path, const std::vector<std::size_t>& offsets, std::size_t items_before);

  /// Writes what is held back, and closes the file.
  void close();

 private:
  struct Column {
    Handle type;
    Shape shape;  ///< With the rows appended so far.
    std::size_t row_bytes = 0;
    std::vector<char> held;  ///< The rows so far, until there is a dataset.
    Handle dataset;
    std::size_t last_offset = 0;
  };

  void check(hid_t result) const;
  Column& column(const std::string& path, hid_t type, const Shape& each);
  void create(const std::string& path, Column& column, std::size_t chunk_rows);
  void create_groups(const std::string& path);
  void write(Column& column, const void* data, std::size_t rows);

  std::string name_;
  std::string context_;
  OutputDriver driver_;
  Handle file_;
  std::map<std::string, Column> columns_;
  std::set<std::string> groups_;
};

}  // namespace batten::io::hdf5
