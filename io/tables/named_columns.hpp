// A table whose columns are arrays, as in an HDF5 file, an .npz archive or a data frame. Their names mean what they do
// in a table of text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "io/files/format.hpp"

namespace batten {

/// It has `numbers` or `texts`. Each gives `count` values from row `first` on.
struct NamedColumn {
  std::string name;
  std::function<std::vector<double>(std::size_t first, std::size_t count)> numbers;
  std::function<std::vector<std::string>(std::size_t first, std::size_t count)> texts;
  bool marks_missing = false;  ///< NaN stands for a sample that was not measured, and is left out.
};

struct NamedColumns {
  std::vector<NamedColumn> columns;
  std::size_t rows = 0;
  std::vector<std::size_t> offsets;  ///< Where the curves start and the last ends, unless a column is to say that.
  std::vector<std::string> names;    ///< Optional, for each of those curves.
  std::vector<std::uint8_t> closed;  ///< Likewise.
  bool takes_all = false;            ///< If no name tells the coordinates, all the columns are, however many.
};

/// The rows as samples, which are streamed, or as a cloud.
OpenedFile read_named_columns(NamedColumns table, const ReadRequest& request);

/// A column that is held in memory.
NamedColumn column_of(std::string name, std::vector<double> numbers);
NamedColumn column_of(std::string name, std::vector<std::string> texts);

}  // namespace batten
