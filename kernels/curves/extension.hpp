// Extending splines past their end.
//
// In all of these the first degree + 1 control points come in as those of the original's last span, which is clamped.
// The knots are already those of the result, in which the joint is the single knot degree + 1.
#pragma once

#include "kernels/curves/spline.hpp"

namespace batten::kernels {

/// Refits the original's control points to the new knots, and leaves the new ones to `solve_splines`.
BATTEN_KERNEL(void, unclamp_joints, const SplineLanes& splines);

/// Lu et al. (2016), for degrees 1 to 7. Each condition adds a span as long as the original's last.
BATTEN_KERNEL(void, extend_uniform, const SplineLanes& splines);

/// Hu et al. (2002). The conditions are positions, and each adds a span.
BATTEN_KERNEL(void, extend_by_unclamping, const SplineLanes& splines);

/// How well extensions that start at the origin keep to their targets.
struct ExtensionCheck {
  int dim;
  bool weight;  ///< The last column, by which the others are multiplied.

  // A value for each lane. Numbers that are not finite may go unnoticed.
  double* miss;            ///< The largest distance from a target.
  double* swing;           ///< The largest sampled distance from the chord between two targets.
  double* relative_swing;  ///< The same, as a share of that chord.
};

BATTEN_KERNEL(void, check_extensions, const SplineLanes& splines, const ExtensionCheck& check);

}  // namespace batten::kernels
