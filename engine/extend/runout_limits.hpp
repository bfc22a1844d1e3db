// What an extension by a length needs, in any shape.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/core/failure.hpp"
#include "engine/curves/bundle.hpp"

namespace batten::engine::extend {

/// Throws Failure unless rounding leaves the end a direction, and the length some digits. Returns about the length of
/// the last span.
inline double expect_room_to_run(const Curve& lines, const BundlePoint& end, double length) {
  const double joint = lines.knots.back(), size = largest_magnitude(end.cartesian(0));
  const double last_span = end.speed * (joint - lines.knots.end()[-lines.degree - 2]);
  if (!(last_span > 64 * double_epsilon * size))
    throw Failure(Status::invalid_curve, "the tangent at the end is zero, so there is no direction to go on in");
  if (!(length > 1e7 * double_epsilon * std::max(size, std::abs(joint) * end.speed)))
    throw Failure(Status::unstable, "the length is lost in the rounding of the coordinates or the knots");
  return last_span;
}

/// An extension that would turn by more radians is refused, since it would need that many spans.
inline void expect_few_turns(double turn) {
  if (!(turn <= 1000)) throw Failure(Status::no_solution, "the extension would go round its circle hundreds of times");
}

}  // namespace batten::engine::extend
