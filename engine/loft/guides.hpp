// Where a loft should pass between its sections.
#pragma once

#include "engine/loft/section_curve.hpp"
#include "engine/surface_fit/sites.hpp"

namespace batten::engine::loft {

/// A row of control points between two sections, and how far the surface may be from it.
struct Guide {
  std::size_t gap;
  double v;
  double allowance;
  std::vector<double> row;
};

struct Guides {
  std::vector<Guide> guides;  ///< In order. Two sections alone have none.
  /// Whether the spline through the sections misses them, so that they must be fitted too.
  bool are_binding = false;
};

/// `rows` holds the control points of each section's curve on `knots`.
Guides guides_between(std::span<const double> rows, const SharedKnots& knots, const std::vector<double>& params,
                      double tol);

}  // namespace batten::engine::loft
