// A stretch of a polyline that is fitted on its own, in one lane.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/fit/prepare/rows.hpp"

namespace batten::engine::fit {

/// What is fixed at one end of a segment: the position and the first `order` - 1 derivatives.
struct EndCondition {
  int order = 1;
  /// The next segment has the same condition, of the degree's order, and a single knot joins them. Otherwise the end is
  /// exactly on a sample: it is an end of the curve, or a corner.
  bool smooth = false;
  bool on_own_row = false;  ///< Its row was added for the junction.
  /// [order]: derivative k times (degree - k)! / degree!, which are the terms of the blossom.
  PoolArray<VecN> terms;
};

/// How far a segment has fallen back after its curve failed the search or the certificate. A strict search runs in
/// double precision, with knots on rows and tighter bounds.
enum class Fallback : std::uint8_t { none, strict_search, polyline };

struct Segment {
  const Polyline* polyline = nullptr;
  PoolVector<Row> rows;

  EndCondition head;
  EndCondition tail;
  std::size_t seam_row = 0;  ///< If it runs across a closed curve's seam: the row there, which keeps its knot. Else 0.
  Fallback fallback = Fallback::none;
  int attempts = 0;  ///< Searches since `reset_search`.
  bool solved = false;
  /// The segment as a clamped spline from the first row's parameter to the last's.
  PoolVector<double> inner_knots;
  PoolVector<double> control_points;

  std::size_t spans() const { return inner_knots.size() + 1; }

  /// An inner knot by its number, or the end that lies that way.
  double knot(std::ptrdiff_t i) const {
    if (i < 0) return rows[0].param;
    return i < std::ssize(inner_knots) ? inner_knots[i] : rows.back().param;
  }
};

}  // namespace batten::engine::fit
