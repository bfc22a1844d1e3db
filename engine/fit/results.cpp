#include "engine/fit/results.hpp"

#include <algorithm>
#include <utility>

#include "engine/core/batches.hpp"

namespace batten::engine::fit {

Results::Results(const SampleBatch& samples, const FitOptions& options)
    : samples_(samples),
      options_(options),
      results_(samples.size()),
      params_(options.keep_params ? samples.offsets.back() : 0, NAN) {}

void Results::set(std::size_t curve, CurveResult result) {
  const PaddedColumns params = std::move(result.fitted.params);
  if (options_.keep_params && !result.failure)
    std::copy_n(params[0], item_points(samples_, curve), params_.data() + samples_.offsets[curve]);
  results_[curve] = std::move(result);
}

CurveBatch Results::take() {
  constexpr int contract = 2;
  CurveBatch curves{.dim = samples_.dim, .names = samples_.names, .contract = contract};
  std::size_t knots = 0;
  for (const CurveResult& result : results_) knots += result.fitted.curve.knots.size();
  curves.knots.reserve(knots);
  curves.control_points.reserve(knots * samples_.dim);
  std::vector<double>& max_errors = curves.report.measures["max_error"];
  std::vector<double>& max_bulges = curves.report.measures["max_bulge"];
  std::vector<Advice> advice;
  for (const CurveResult& result : results_) {
    curves.against.push_back(against_for(samples_, curves.size(), options_.against));
    if (result.failure) {
      curves.push_failure(result.failure->status(), result.failure->what());
    } else {
      curves.push_back(result.fitted.curve);
    }
    max_errors.push_back(result.max_error);
    max_bulges.push_back(result.max_bulge);
    advice.push_back(result.advice);
  }
  if (options_.keep_params) {
    curves.param_offsets = samples_.offsets;
    curves.params = std::move(params_);
  }
  add_notes(advice, curves.report);
  warn_of_ignored_input(samples_, options_, curves.report);
  return curves;
}

}  // namespace batten::engine::fit
