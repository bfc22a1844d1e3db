// Removal of noise and outliers from sampled curves.
#pragma once

#include <optional>

#include "batten/fit.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct CleanOptions {
  Noise noise;
  std::optional<double> corners;  ///< Places where the shape turns at once by more than this many degrees stay sharp.
  Closed closed = Closed::automatic;
};

/// Drops the outliers of each curve, and moves its other samples onto the shape that they measure. Pinned samples stay,
/// and those of weight 0 are dropped. A curve that fails gets a status, and no samples.
/// The measures are "noise", "outliers" (the samples dropped) and "rms_error" (the others' distance from the result).
SampleBatch clean(const SampleBatch& samples, const CleanOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
