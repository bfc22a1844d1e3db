// Corners in noisy points.
//
// Smoothing rounds a corner into a tight bend. At each such bend, a line or a parabola is fitted to the raw points on
// either side, split where that fits best. It is a corner if the two meet near the split, at an angle that is above
// the threshold and well above its own standard error, if no single smooth curve fits as well, and if the points next
// to it do not cut it as a fillet would. The stretches between the corners are then smoothed on their own, and joined
// where their end tangents meet.
//
// A side needs three points. A fillet cannot be told from a corner if its radius is below about two steps or ten
// sigmas.
#pragma once

#include "engine/clean/smooth.hpp"

namespace batten::engine::clean {

struct Corner {
  Index split;  ///< The first point after it.
  VecN point;   ///< Where its sides meet.
};

/// The corners in order. `smoothed` is the result of smoothing the series whole.
std::vector<Corner> find_corners(const Series& series, const NoiseEstimate& noise, const Smoothed& smoothed,
                                 double degrees);

/// Moves the point that is nearest to each corner onto it, once the stretches between the corners have been smoothed.
void join_at_corners(const Series& series, const NoiseEstimate& noise, std::span<const Corner> corners,
                     Smoothed& smoothed);

}  // namespace batten::engine::clean
