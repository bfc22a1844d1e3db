// The start of a table, from which batten learns how the rest is written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/files/format.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_names.hpp"

namespace batten {

/// What the first rows hold in one column.
struct ColumnProfile {
  bool empty = true;
  bool numeric = false;  ///< At least half of its cells that are not empty are numbers.
  bool whole = true;     ///< Its numbers are all whole.
  bool tag = true;       ///< Every cell is the same letter, as in "v 1 2 3".
  std::size_t runs = 0;  ///< Stretches of equal cells.
  std::size_t distinct = 0;
};

struct TableHead {
  Dialect dialect;
  std::vector<ColumnName> names;    ///< One for each column, or none.
  std::vector<std::string> header;  ///< The header's cells, so that a repeat of it is known.
  std::vector<ColumnProfile> columns;
  std::size_t rows = 0;         ///< The number of rows profiled.
  std::size_t data_offset = 0;  ///< Where the rows begin, in bytes.
  std::size_t row_bytes = 1;    ///< The mean length of a row.
  bool counted = false;         ///< A line with a count precedes each block of rows, as in Leica's PTS.
  bool double_spaced = false;   ///< An empty line follows every row.
};

/// The dialect that finds numbers in the most rows of one shape, and then the most digits in them.
Dialect choose_dialect(std::string_view text);

/// Studies the first lines of a table. Throws Error if they hold no rows of numbers.
TableHead read_table_head(std::string_view text, const std::string& file, const Warn& warn);

}  // namespace batten
