// Fitting: from sampled curves to B-splines that provably keep the contract of docs/fitting.md.
//
// Each curve goes through four stages, each of which has a folder:
//
// 1. prepare: scale the samples to tolerance units, merge and decimate them, and lay out the rows to fit.
// 2. split: cut the rows into open segments of a few hundred, with fixed end conditions. Later, join the segments.
// 3. search: find few knots for each segment by least squares, with one segment in each SIMD lane.
// 4. certify: prove the contract on the joined curve. Segments that fail go back to the search.
//
// curve_fit.hpp takes one curve through the stages, and fit.cpp interleaves the curves of a batch to fill the lanes.
#pragma once

#include <span>

#include "batten/fit.hpp"
#include "engine/fit/prepare/frame.hpp"

namespace batten::engine::fit {

inline constexpr double default_rel_tol = 1e-3;

/// The options with a tolerance filled in. Throws OptionError if they break a constraint.
FitOptions validated(FitOptions options);

/// `batten::fit`, without cutting the batch into parts for other threads.
CurveBatch fit_batch(const SampleBatch& samples, const FitOptions& options);

/// The same without cleaning, for valid options and a batch whose layout is checked. `tolerances` has one for each
/// curve, in the place of the options' own, or is empty. A curve whose tolerance is NaN fails at once.
/// `starts` likewise has one for each curve, which must be open, or is empty. It needs a tolerance.
CurveBatch fit_samples(const SampleBatch& samples, const FitOptions& options, std::span<const double> tolerances = {},
                       std::span<const StartDerivatives> starts = {});

}  // namespace batten::engine::fit
