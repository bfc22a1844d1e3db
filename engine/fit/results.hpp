// Gathers the results of a batch's curves, which end in any order.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "engine/core/failure.hpp"
#include "engine/fit/advice.hpp"
#include "engine/fit/split/join.hpp"

namespace batten::engine::fit {

struct CurveResult {
  FittedCurve fitted;
  double max_error = NAN;
  double max_bulge = NAN;
  Advice advice;
  std::optional<Failure> failure;
};

class Results {
 public:
  Results(const SampleBatch& samples, const FitOptions& options);

  /// Different curves may be set from different threads.
  void set(std::size_t curve, CurveResult result);

  CurveBatch take();

 private:
  const SampleBatch& samples_;
  const FitOptions& options_;
  std::vector<CurveResult> results_;
  std::vector<double> params_;
};

}  // namespace batten::engine::fit
