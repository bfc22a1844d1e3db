// The tuned case of interpolation: open cubics through positions, straight from the batch into lanes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "batten/interpolate.hpp"
#include "engine/core/aligned.hpp"
#include "engine/curves/outcome.hpp"
#include "engine/interpolate/corners.hpp"

namespace batten::engine::interpolate {

/// Whether a curve's samples turn by more than corner_cosine allows. Repeated points leave that undecided.
enum class Turns : std::uint8_t { gentle, sharp, undecided };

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

  /// Of the curve whose result `run` put into outcomes[slot].
  Turns turns(std::size_t slot) const { return turns_[slot]; }

 private:
  std::size_t sample_count(std::size_t curve) const { return samples_.offsets[curve + 1] - samples_.offsets[curve]; }
  bool has_derivatives(std::size_t curve) const;
  unsigned solve(std::span<const std::size_t> group, std::size_t first, std::span<Outcome> outcomes);

  const SampleBatch& samples_;
  InterpolateOptions options_;
  const CurveBatch& result_;
  std::size_t rows_ahead_ = 0;  ///< Solved, and not yet in the result.
  AlignedBuffer<double> packed_;
  double turn_cosine_ = corner_cosine(options_);
  std::vector<Turns> turns_;
};

}  // namespace batten::engine::interpolate
