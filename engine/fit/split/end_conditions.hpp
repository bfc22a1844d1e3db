// The conditions at the ends of segments. They are Taylor polynomials, so the control points that they fix follow from
// the blossom (Ramshaw 1989) for any knots that the search chooses.
#pragma once

#include <cstddef>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// Where a row lies, in local coordinates.
VecN point_of(const Polyline& polyline, const Row& row);

/// An end exactly on a row.
EndCondition condition_on_row(const Polyline& polyline, const Row& row);

/// The end of an open curve, along the given tangent if there is one. `inner` is the row next to `row`.
EndCondition condition_at_end(const Polyline& polyline, const Row& row, const Row& inner);

/// A smooth junction that passes the inner row `row` as the segment's spline does, or as its polyline does if it is
/// unsolved.
EndCondition condition_within(const Segment& segment, std::size_t row);

/// The control point whose knots are the condition's parameter and the `count` values at `offsets` from it, with the
/// condition's parameter for the rest. `count` is below the condition's order.
void blossom(const EndCondition& condition, const double* offsets, int count, int dim, double* result);

/// Of the `degree` control points that have a smooth junction among their knots, the one at `place`. `junction` points
/// to that knot in the full knot vector.
void junction_point(const EndCondition& condition, const double* junction, int place, int dim, double* result);

/// Puts the control points next to ends with a given tangent on that tangent, to the last digit.
void follow_tangents(Segment& segment);

}  // namespace batten::engine::fit
