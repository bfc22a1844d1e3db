// Where the rows of a track lie. Knots can sit only on rows, so rows between the samples both hold the curve to a
// chord and give it freedom.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// A row on each vertex, and more on chords that the curve is likely to leave, with first guesses of their parameters.
Array<Row> lay_rows(const Track& track);

/// The share of its chord that lies between a row and the next.
inline double gap_share(const Row& row, const Row& next) {
  return double(next.vertex != row.vertex) + next.fraction - row.fraction;
}

/// Puts a row in the middle of each gap that `split` marks by its first row.
void bisect_gaps(Array<Row>& rows, const std::vector<bool>& split);

/// Bisects the longest gaps until there are `count` rows.
void fill_rows(Array<Row>& rows, std::size_t count);

}  // namespace batten::fitting
