// How near a curve on the shared knots is to its section, by the contract of `fit`.
#pragma once

#include "engine/loft/section_curve.hpp"
#include "engine/loft/stack.hpp"

namespace batten::engine::loft {

struct SectionTolerance {
  double tol;
  double bulge;  ///< The share of Section::bulges that a curve may use.
};

/// How a curve lies to its section. Errors are in tolerances.
struct SectionErrors {
  std::vector<double> misses;  ///< For each sample.
  std::vector<double> strays;  ///< For each gap between samples.
  surface_fit::SpanErrors by_span;
  double worst = 0;
  bool crosses = false;
};

/// Moves `params` by up to `steps` steps toward the samples' nearest points on the curve with these control points, but
/// never out of order, and bounds the errors. A new crossing counts as a stray.
SectionErrors compare_section(const Section& section, const SharedKnots& knots, std::span<const double> control_points,
                              SectionTolerance tolerance, std::vector<double>& params, int steps = 3);

}  // namespace batten::engine::loft
