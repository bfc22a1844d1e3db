// Cleaning: from noisy samples to samples on the shape that they measure. docs/cleaning.md describes the method.
//
// 1. series: merge repeats, leave out the samples of weight 0, and scale.
// 2. noise: estimate it. A curve that has none is left as it is.
// 3. outliers: drop the gross ones.
// 4. bins: average the points that lie closer together than the noise.
// 5. smooth: fit a smoothing spline of varying stiffness, on SIMD lanes. It finds the lesser outliers.
// 6. corners: find them, and smooth again between them.
//
// curve_cleaning.hpp takes one curve through the stages, and clean.cpp gathers the curves of a batch to fill the lanes.
#pragma once

#include <cstdint>
#include <vector>

#include "batten/clean.hpp"

namespace batten::engine::clean {

/// Throws OptionError if the options break a constraint.
void validate(const CleanOptions& options);

struct Cleaned {
  SampleBatch samples;
  std::vector<std::uint8_t> kept;  ///< For each raw sample: 1 if it is in `samples`. A curve that failed keeps none.
};

/// For valid options and a batch whose layout is checked. A caller that measures its own "rms_error" can spare that.
Cleaned clean_samples(const SampleBatch& samples, const CleanOptions& options, bool with_rms_error = true);

/// `batten::clean`, on the calling thread.
SampleBatch clean_batch(const SampleBatch& samples, const CleanOptions& options);

}  // namespace batten::engine::clean
