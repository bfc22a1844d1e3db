// Undoes the split: joins the splines of the segments into one. A smooth junction becomes a single knot, and a corner
// one of full multiplicity.
#pragma once

#include <span>
#include <vector>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// A curve as it will be stored, and where it passes each sample.
struct FittedCurve {
  Curve curve;
  /// Padded with the first before, and with where the curve ends, or returns to its start, after.
  PaddedColumns params;
};

/// How many control points a joined curve repeats at its end. It is clamped unless it is periodic.
inline std::size_t repeated_control_points(const Curve& curve) {
  return curve.knots[0] < curve.knots[curve.degree] ? curve.degree : 0;
}

/// Joins the solved segments of a polyline, in the user's coordinates. The domain is 0 to 1, or the given parameters'.
FittedCurve join_segments(const Polyline& polyline, std::span<const Segment> segments);

}  // namespace batten::engine::fit
