// The tuned case of interpolation: open cubics through positions, straight from the batch into lanes.
#pragma once

#include <span>

#include "batten/interpolate.hpp"
#include "engine/core/aligned.hpp"
#include "engine/curves/outcome.hpp"

namespace batten::engine::interpolate {

class CubicInterpolator {
 public:
  /// `result` is where the curves will go. It is only watched, so that its memory can be fetched ahead.
  CubicInterpolator(const SampleBatch& samples, const InterpolateOptions& options, const CurveBatch& result)
      : samples_(samples), options_(options), result_(result) {}

  /// True if this open curve is of the tuned case.
  bool takes(std::size_t curve) const;

  /// Puts the result for each of `curves` into outcomes[curve - first], and appends to `declined` those whose numbers
  /// need the general solver.
  void run(std::span<std::size_t> curves, std::size_t first, std::span<Outcome> outcomes,
           std::vector<std::size_t>& declined);

 private:
  std::size_t sample_count(std::size_t curve) const { return samples_.offsets[curve + 1] - samples_.offsets[curve]; }
  bool has_derivatives(std::size_t curve) const;
  unsigned solve(std::span<const std::size_t> group, std::size_t first, std::span<Outcome> outcomes);

  const SampleBatch& samples_;
  InterpolateOptions options_;
  const CurveBatch& result_;
  std::size_t rows_ahead_ = 0;  ///< Solved, and not yet in the result.
  AlignedBuffer<double> packed_;
};

}  // namespace batten::engine::interpolate
