// `fit --noise`: cleaning, and then a fit that holds the contract against the cleaned samples.
#pragma once

#include <vector>

#include "batten/fit.hpp"
#include "engine/clean/clean.hpp"

namespace batten::engine::fit {

/// The default tolerance over the noise. The cleaned samples are themselves about this far off the true shape, at their
/// worst.
inline constexpr double tolerance_per_noise = 0.5;

/// What a fit with --noise is held against.
struct CleanedInput {
  /// Its samples' report has the statuses, "noise" and "outliers". Its "rms_error" is NaN.
  clean::Cleaned cleaned;
  /// For each curve, or empty if the options have a tolerance. It is a share of the noise, or 1e-4 of the bounding-box
  /// diagonal for a curve that has none.
  std::vector<double> tolerances;
};

/// For valid options that have `noise`, and a batch whose layout is checked.
CleanedInput clean_for_fit(const SampleBatch& raw, const FitOptions& options, double noise_share = tolerance_per_noise);

/// The same for samples that have been through `clean` already.
CleanedInput as_cleaned(SampleBatch cleaned, const FitOptions& options, double noise_share);

/// The same conditions hold. CurveBatch::params has a value for each raw sample: NaN for one that was dropped.
CurveBatch fit_noisy_samples(const SampleBatch& raw, const FitOptions& options);

}  // namespace batten::engine::fit
