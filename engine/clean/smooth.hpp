// Runs the smoother of kernels/clean on many stretches of curves, with one window in each SIMD lane.
//
// A long stretch is cut into windows that overlap, and a closed one runs on past its start. Each window is smoothed on
// its own, and the results are cross-faded. So one long curve fills the lanes too, the table fits the cache, and no
// periodic system is solved. The price is that the smoother cannot reach further than a window.
#pragma once

#include <span>

#include "engine/clean/noise.hpp"
#include "kernels/clean/smoother.hpp"

namespace batten::engine::clean {

/// What the smoother makes of a series.
struct Smoothed {
  std::vector<double> points;          ///< [size, dim]
  std::vector<std::uint8_t> outliers;  ///< [size]: 1 for the points that it gave next to no weight.
};

/// The points from `first` up to `end`, which may lie past the seam of a closed series.
struct Stretch {
  const Series* series;
  const NoiseEstimate* noise;
  Index first;
  Index end;
  bool closed;  ///< It is the whole of a closed series.
  Smoothed* result;
};

/// More passes than these change the error by about 1%.
inline constexpr kernels::SmootherSchedule whole_curve_schedule{.passes = 4, .intensity_scale = 0.75};
/// The tangents at the ends of a stretch place its corners, and they need the stiffness to have settled.
inline constexpr kernels::SmootherSchedule between_corners_schedule{.passes = 8, .intensity_scale = 0.4};

/// Overwrites each stretch's part of its result, which must have its full size.
void smooth_stretches(std::span<const Stretch> stretches, const kernels::SmootherSchedule& schedule);

}  // namespace batten::engine::clean
