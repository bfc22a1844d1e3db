// The rows of the least-squares problem: the points that the curve is fitted to. Each vertex is one. A gap between two
// rows holds at most one knot, so an extra row on a chord both holds the curve to that chord and makes room for a knot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// A point of the polyline that the curve is held to: a vertex, or a point on the chord that follows one.
struct Row {
  double param;     ///< Where the curve passes it.
  double fraction;  ///< Of the chord. 0 on the vertex.
  std::uint32_t vertex;
  float knot;  ///< Above 0 if the gap that ends on this row holds a knot: the fraction of the gap before it.
};

/// A row on each vertex, and more on chords that the curve is likely to leave, with first guesses of their parameters.
PoolVector<Row> make_rows(const Polyline& polyline);

/// The fraction of its chord that lies between a row and the next.
inline double gap_fraction(const Row& row, const Row& next) {
  return double(next.vertex != row.vertex) + next.fraction - row.fraction;
}

/// 1 or 0 for the gap after each row.
using GapFlags = PoolVector<std::uint8_t>;

/// Puts a row in the middle of each gap that `split` marks.
void bisect_gaps(PoolVector<Row>& rows, const GapFlags& split);

/// Bisects the longest gaps until there are `count` rows.
void fill_rows(PoolVector<Row>& rows, std::size_t count);

}  // namespace batten::engine::fit
