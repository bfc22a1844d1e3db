// Runs splines on from their ends by an arc length, one to a lane.
//
// A lane first tries one given polynomial. Otherwise it follows a circle by quasi-interpolation (de Boor and Fix 1973):
// each new control point is the blossom of the circle's Taylor polynomial, so no system has to be solved. The spans
// start short and grow, which lets any difference between the end and the circle fade before it shows.
//
// A spline may be a bundle of several lines. Its speed is then the root mean square of theirs.
#pragma once

#include <cstddef>

#include "kernels/curves/gauss_node.hpp"
#include "kernels/isa.hpp"

namespace batten::kernels {

/// The rows of `RunoutLanes::settings`.
enum RunoutSetting : int {
  runout_length,
  runout_joint,  ///< The parameter at the end.
  runout_speed,
  runout_acceleration,  ///< Along the tangent.
  runout_squared_curvature,
  runout_tries_one_span,  ///< 1 or 0.
  runout_first_width,     ///< Of the spans, in the parameter.
  runout_even_width,      ///< They grow up to this.
  runout_settings,
};

/// The arrays are aligned and in lanes. Each line has `dim` columns, then a radius if any, and then a weight if any.
struct RunoutLanes {
  int degree;
  int dim;
  int line_width;
  bool has_weight;
  std::size_t lines;
  double growth;  ///< From the width of one span to that of the next.
  std::size_t most_spans;
  QuadratureRule coarse;  ///< For a stretch whose speed changes little.
  QuadratureRule fine;

  const double* settings;
  const double* circle;  ///< [3, lines, dim]: the point, the unit tangent and the curvature vector.
  /// [most_spans + 1, degree + 1, width]. In: the first polynomial's coefficients, in the way from the joint.
  double* polynomials;
  double* work;    ///< [degree + 2, width]
  double* spans;   ///< Out: how many are new. 0 if `most_spans` were too few.
  double* knots;   ///< Out, [most_spans + degree + 1]: from the joint on, as ways from there.
  double* points;  ///< Out, [most_spans, width]: the new control points.
};

BATTEN_KERNEL(void, run_out, const RunoutLanes&);

}  // namespace batten::kernels
