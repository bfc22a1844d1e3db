// The rows of the least-squares problem: the points that the curve is fitted to. Each vertex is one, unless thinning
// drops it. A gap between two rows holds at most one knot, so an extra row on a chord both holds the curve to that
// chord and makes room for a knot.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// A point of the polyline that the curve is held to: a vertex, or a point on the chord that follows one.
struct Row {
  double param;     ///< Where the curve passes it.
  double fraction;  ///< Of the chord. 0 on the vertex.
  std::uint32_t vertex;
  float knot;             ///< Above 0 if the gap that ends on this row holds a knot: the fraction of the gap before it.
  std::uint32_t skipped;  ///< The vertices between this row and the next, which thinning has dropped.
  float margin;  ///< The share of its allowed error that it leaves unused, so that those beside it are met too.

  /// The same as `fraction` > 0, in fewer instructions.
  bool is_on_chord() const { return std::bit_cast<std::int64_t>(fraction) > 0; }
};

/// A row on each vertex, and more on chords that the curve is likely to leave, with first guesses of their parameters.
PoolVector<Row> make_rows(const Polyline& polyline);

bool may_thin(const Polyline& polyline);

/// The same as `make_rows` without the vertices that thinning drops, if it may. It sets the polyline's `thinning`.
PoolVector<Row> make_thin_rows(Polyline& polyline, std::span<const std::uint32_t> corners);

/// The fraction of its chord that lies between a row and the next.
inline double gap_fraction(const Row& row, const Row& next) {
  return double(next.vertex != row.vertex) + next.fraction - row.fraction;
}

}  // namespace batten::engine::fit
