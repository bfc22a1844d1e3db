// Extends a bundle along a given path, with single knots.
#pragma once

#include <functional>
#include <span>

#include "engine/curves/bundle.hpp"

namespace batten {

/// A path that starts on a bundle's end, along its tangent. The parameter is about its arc length.
struct GuidePath {
  double length = 0;
  int spans = 0;                                     ///< So many would follow it well.
  std::function<void(double s, double* points)> at;  ///< As [lines, dim].
  std::vector<double> start_bend, end_bend;          ///< Its curvature vectors.
};

/// Where a path ends on the start of another bundle, and how many derivatives must be those of that one, times powers
/// of beta.
struct Arrival {
  const BundlePoint* point;
  int order;
  double beta;
};

/// Adds spans to a clamped bundle that follow the path by least squares, at the speed of its end. `end` must have the
/// derivatives below the degree. Where those are not the path's, the spans start short and grow, so that the difference
/// fades before it shows. The same holds at the arrival. Weights and radii level off, or run to those of the arrival.
/// Throws Failure if the spans are lost in the rounding of the knots.
void follow_path(Curve& lines, const BundlePoint& end, const GuidePath& path, const Arrival* arrival = nullptr);

}  // namespace batten
