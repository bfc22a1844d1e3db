// Gathers the results of a batch's curves, which end in any order.
#pragma once

#include <cmath>
#include <map>
#include <memory_resource>
#include <optional>
#include <span>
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

  void set(std::size_t curve, const CurveResult& result);

  CurveBatch take();

 private:
  /// A result whose numbers lie in `memory_`. If each curve kept its own vectors, the heap would have to grow for them.
  struct Stored {
    std::span<const double> knots, control_points, radii;
    bool closed = false;
    Advice advice;
  };

  std::span<const double> store(const std::vector<double>& values);

  const SampleBatch& samples_;
  const FitOptions& options_;
  std::pmr::monotonic_buffer_resource memory_;
  std::vector<Stored> stored_;
  std::map<std::size_t, Failure> failures_;
  std::vector<double> max_errors_, max_bulges_, params_;
};

}  // namespace batten::engine::fit
