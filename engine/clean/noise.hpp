// The estimate of a curve's noise, and the test of whether it has any.
//
// The fourth divided difference of five points cancels any cubic, so on a finely sampled curve it leaves only noise
// (Gasser, Sroka and Jennen-Steinmetz 1986, with a higher order). Without parameters the abscissa runs along the
// points' chord, and only the noise across the curve is seen. A trimmed mean keeps outliers and corners from counting.
//
// Noise gives the same estimate from every second point as from every point. Shape gives a larger one: three times for
// a polygon, and sixteen for a smooth curve. That tells them apart. Noise that is correlated over more than two or
// three samples therefore counts as shape, and so does noise well below what a cubic misses over eight steps.
#pragma once

#include "engine/clean/series.hpp"

namespace batten::engine::clean {

/// Fewer points than this cannot show what is noise or outlier, and what is shape.
inline constexpr Index fewest_to_judge = 12;

struct NoiseEstimate {
  double sigma = 0;       ///< In each coordinate. 0 if the points show no noise.
  double roughness = 0;   ///< The estimate from neighbouring points, be it noise or shape.
  int directions = 1;     ///< In how many directions the noise moves a point off the curve.
  int correlation = 1;    ///< This many points in a row share their noise.
  double usual_step = 0;  ///< The median distance between neighbours.
};

/// The series' parameters are used if `by_params` is set. `diagonal` is that of its bounding box.
NoiseEstimate estimate_noise(const Series& series, bool by_params, double diagonal);

}  // namespace batten::engine::clean
