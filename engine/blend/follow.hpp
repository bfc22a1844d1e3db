// Extends a bundle along a path, with single knots, until it meets another bundle.
#pragma once

#include "engine/blend/fair_path.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::blend {

/// The two sides of a gap. `from` has the derivatives below its bundle's degree.
struct GapEnds {
  BundlePoint from, to;
  int continuity = 0;  ///< So many derivatives must be those of `to`, times powers of beta.

  double beta() const { return from.speed / to.speed; }
};

/// Adds spans to a clamped bundle, and poses the interpolation of the path on them, at the speed of the bundle's end.
/// Where an end's derivatives are not the path's, the spans there start short and grow, so that the difference fades
/// before it shows. `shortening` scales their first widths. Throws Failure if they are lost in the rounding of the
/// knots.
void pose_following(Curve& lines, const GapEnds& ends, const FairPath& path, double shortening, SplineProblem& problem);

/// Gives the new spans the control points of the solved problem.
void finish_following(Curve& lines, const GapEnds& ends, const SplineProblem& problem);

}  // namespace batten::engine::blend
