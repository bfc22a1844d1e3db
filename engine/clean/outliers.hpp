// The search for gross outliers, which comes before the smoothing.
//
// An outlier, or a burst of up to eight, jumps away from the curve and returns. Wherever a point lies off the chord of
// its neighbours, each short run that starts there is set aside in turn, and a parabola is fitted to the points on
// both sides of it. The run is a burst if its first and last points are far from the parabola, as measured by the noise
// or by the parabola's own misfit, whichever is larger. So a bend or a corner, which no parabola fits, protects its
// points. At an open end the points on one side have to do.
//
// A real feature that is only a few samples wide, and is entered and left by a jump, cannot be told from a burst.
#pragma once

#include "engine/clean/noise.hpp"

namespace batten::engine::clean {

/// An outlier is at least this share of a step from the curve. Data that are far more exact than their steps, such as
/// a table of an airfoil, have slips of many times their noise that nobody would call outliers.
inline constexpr double least_outlier_step_share = 0.05;

/// The squared distance from the curve, in units of its standard deviation, beyond which a point is an outlier.
/// Gaussian noise passes it about once in 100,000 points.
inline double outlier_score_limit(int directions) { return 17 + 3 * directions; }

/// Marks the outliers with 1. If there is no noise, only single points that are many steps off a smooth run count.
std::vector<std::uint8_t> find_outliers(const Series& series, const NoiseEstimate& noise);

}  // namespace batten::engine::clean
