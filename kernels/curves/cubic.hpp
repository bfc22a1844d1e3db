// Open cubic interpolation of positions, which is a tridiagonal system. The lanes may differ in length.
#pragma once

#include <cstddef>

#include "kernels/curves/pack.hpp"

namespace batten::kernels {

inline constexpr std::size_t min_cubic_samples = 8;

/// Memory that the caller uses next, which is fetched while the divider is busy.
struct Upcoming {
  const double* start;
  std::size_t size;
};

/// The arrays are aligned and in lanes. n is the largest count.
struct CubicLanes {
  enum class Steps { chord, centripetal, uniform, given };
  enum class Ends { not_a_knot, natural, clamped };

  int dim;
  Steps steps;
  Ends ends;
  std::size_t counts[max_double_lanes];  ///< Each at least min_cubic_samples.
  const double* points;                  ///< [n, dim]
  double* knots;                         ///< [n + 6]. Given parameters come in from entry 3 on.
  double* control_points;                ///< [n + 2, dim]
  double* work;                          ///< [n + 2]
  Upcoming upcoming[3];
  double turn_cosine;
  /// [1], optional. Negative where two chords in a row meet at an angle whose cosine is below `turn_cosine`. Otherwise
  /// positive, or zero if a chord is too short to tell.
  double* turn_margins;
};

/// With not-a-knot ends a lane's result starts at knot 1 and control point 1, and has `count` control points.
/// Otherwise it starts at 0 and has two more.
///
/// Returns a bit for each lane that has a result. The others hold numbers that are not finite, or steps that are not
/// positive or are too uneven for a solve without pivoting.
BATTEN_KERNEL(unsigned, interpolate_cubics, const CubicLanes& cubics);

}  // namespace batten::kernels
