#include "engine/fit/results.hpp"

#include <algorithm>
#include <utility>

#include "engine/core/batches.hpp"

namespace batten::engine::fit {

Results::Results(const SampleBatch& samples, const FitOptions& options)
    : samples_(samples),
      options_(options),
      stored_(samples.size()),
      max_errors_(samples.size(), NAN),
      max_bulges_(samples.size(), NAN),
      params_(options.keep_params ? samples.offsets.back() : 0, NAN) {}

std::span<const double> Results::store(const std::vector<double>& values) {
  if (values.empty()) return {};
  auto* const copy = static_cast<double*>(memory_.allocate(values.size() * sizeof(double), alignof(double)));
  return {copy, std::ranges::copy(values, copy).out};
}

void Results::set(std::size_t curve, const CurveResult& result) {
  max_errors_[curve] = result.max_error;
  max_bulges_[curve] = result.max_bulge;
  if (result.failure) {
    failures_.emplace(curve, *result.failure);
    return;
  }
  const Curve& fitted = result.fitted.curve;
  stored_[curve] = {store(fitted.knots), store(fitted.control_points), store(fitted.radii), fitted.closed,
                    result.advice};
  if (options_.keep_params)
    std::copy_n(result.fitted.params[0], item_points(samples_, curve), params_.data() + samples_.offsets[curve]);
}

CurveBatch Results::take() {
  constexpr int contract = 2;
  CurveBatch curves{.dim = samples_.dim, .names = samples_.names, .contract = contract};
  std::size_t knots = 0;
  for (const Stored& stored : stored_) knots += stored.knots.size();
  curves.knots.reserve(knots);
  curves.control_points.reserve(knots * samples_.dim);
  std::vector<Advice> advice;
  Curve curve{.degree = options_.degree, .dim = samples_.dim};
  for (const Stored& stored : stored_) {
    // The curves ended in another order, so that their numbers lie scattered.
    const Stored& later = stored_[std::min(curves.size() + 4, stored_.size() - 1)];
    for (std::size_t i = 0; i < later.knots.size(); i += 8) __builtin_prefetch(&later.knots[i]);
    for (std::size_t i = 0; i < later.control_points.size(); i += 8) __builtin_prefetch(&later.control_points[i]);
    curves.against.push_back(against_for(samples_, curves.size(), options_.against));
    advice.push_back(stored.advice);
    if (const auto failure = failures_.find(curves.size()); failure != failures_.end()) {
      curves.push_failure(failure->second.status(), failure->second.what());
      continue;
    }
    curve.knots.assign(stored.knots.begin(), stored.knots.end());
    curve.control_points.assign(stored.control_points.begin(), stored.control_points.end());
    curve.radii.assign(stored.radii.begin(), stored.radii.end());
    curve.closed = stored.closed;
    curves.push_back(curve);
  }
  curves.report.measures["max_error"] = std::move(max_errors_);
  curves.report.measures["max_bulge"] = std::move(max_bulges_);
  if (options_.keep_params) {
    curves.param_offsets = samples_.offsets;
    curves.params = std::move(params_);
  }
  add_notes(advice, curves.report);
  warn_of_ignored_input(samples_, options_, curves.report);
  return curves;
}

}  // namespace batten::engine::fit
