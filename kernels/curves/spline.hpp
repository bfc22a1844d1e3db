// Splines that must meet conditions, one to a lane. The lanes share every integer, and differ in every real number.
#pragma once

#include <cstddef>

#include "kernels/curves/gauss_node.hpp"
#include "kernels/isa.hpp"

namespace batten::kernels {

inline constexpr int max_spline_degree = 25;
/// Eight coordinates, a radius and a weight.
inline constexpr int max_spline_width = 10;

/// A derivative that is prescribed at a site in a span. Order 0 is the position.
struct Condition {
  std::size_t span;
  int order;

  bool operator==(const Condition&) const = default;
};

/// The arrays of doubles are aligned and in lanes.
struct SplineLanes {
  int degree;
  int width;
  std::size_t count;
  std::size_t condition_count;
  const Condition* conditions;  ///< By site, and then by order.
  const double* knots;          ///< [count + degree + 1]
  const double* sites;          ///< [condition_count]
  const double* values;         ///< [condition_count, width]
  double* points;               ///< [count, width]
};

/// Where each unknown and each equation goes in a banded system. Control points that share a slot are one unknown.
struct SplineSystem {
  std::size_t size;
  std::size_t band;                    ///< The length of the longest row.
  std::size_t fixed;                   ///< So many control points at the start are known, and have no slot.
  const std::size_t* point_slots;      ///< [count]
  const std::size_t* condition_slots;  ///< [condition_count]
  const std::size_t* first_columns;    ///< [size], none beyond its row's own index.
  /// With more unknowns than conditions: a rule on [0, 1] that integrates the square of a second derivative.
  int node_count;
  const GaussNode* nodes;
  double* work;  ///< [size, band + width] in lanes.
};

/// Finds the control points that meet the conditions and, if there is a choice, have the least integral of |C''|^2
/// beyond the fixed ones' last span. A singular system gives numbers that are not finite.
BATTEN_KERNEL(void, solve_splines, const SplineLanes& splines, const SplineSystem& system);

}  // namespace batten::kernels
