// The start of a table, from which batten learns how the rest is written.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/files/format.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/column_profile.hpp"

namespace batten {

inline constexpr std::size_t profiled_rows = 500;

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
  bool has_empty_rows = false;  ///< Between the rows that were profiled.
  bool has_row_index = false;   ///< The header leaves the first column unnamed, as pandas and R do for their row names.
  std::vector<std::string> comment_words;  ///< The first word of each comment above the data.
};

using DialectScore = std::pair<std::size_t, std::size_t>;

/// The dialect that finds numbers in the most rows of one shape, and then the most digits in them.
std::pair<Dialect, DialectScore> choose_dialect(std::string_view text, DecimalMark mark = DecimalMark::automatic);

/// Studies the first lines of a table. Throws Error if they hold no rows of numbers.
TableHead read_table_head(std::string_view text, const ReadRequest& request);

/// The first word of a comment, in lower case and without digits.
std::string first_word(std::string_view comment);

}  // namespace batten
