#include "engine/interpolate/interpolate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/interpolate/collocation.hpp"
#include "engine/interpolate/cubics.hpp"
#include "engine/interpolate/path.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten::engine::interpolate {
namespace {

/// Works through a batch one block of curves at a time.
class BatchInterpolator {
 public:
  BatchInterpolator(const SampleBatch& samples, const InterpolateOptions& options, CurveBatch& result)
      : samples_(samples),
        options_(options),
        closed_(closed_curves(samples, options.closed)),
        result_(result),
        cubics_(samples, options, result),
        outcomes_(std::min(curves_per_block, samples.size())),
        collocations_(outcomes_.size()) {}

  void append_block(std::size_t first) {
    const std::size_t end = std::min(first + curves_per_block, samples_.size());
    tuned_.clear();
    general_.clear();
    for (std::size_t i = first; i < end; ++i) (closed_[i] == 0 && cubics_.takes(i) ? tuned_ : general_).push_back(i);
    cubics_.run(tuned_, first, outcomes_, general_);
    solve_general(first);
    for (std::size_t i = first; i < end; ++i) outcomes_[i - first].append_to(result_);
  }

 private:
  void solve_general(std::size_t first) {
    std::vector<SplineProblem*> problems;
    for (const std::size_t i : general_) {
      outcomes_[i - first].attempt(
          [&] { problems.push_back(&collocations_[i - first].pose(samples_, i, closed_[i] != 0, options_)); });
    }
    lanes_.for_each_group(problems, [&](ProblemLanes::Group) { lanes_.solve(); });
    for (const std::size_t i : general_) {
      Outcome& outcome = outcomes_[i - first];
      if (!outcome.failure) outcome.attempt([&] { outcome.curve = collocations_[i - first].curve(options_.degree); });
    }
  }

  const SampleBatch& samples_;
  InterpolateOptions options_;
  std::vector<std::uint8_t> closed_;
  CurveBatch& result_;
  CubicInterpolator cubics_;
  ProblemLanes lanes_;
  std::vector<Outcome> outcomes_;
  std::vector<Collocation> collocations_;
  std::vector<std::size_t> tuned_;
  std::vector<std::size_t> general_;
};

}  // namespace

void validate(const InterpolateOptions& options) {
  if (options.degree < 1 || options.degree > 7) {
    throw OptionError(fmt::format("--degree must be 1 to 7, not {}", options.degree));
  }
}

CurveBatch interpolate_batch(const SampleBatch& samples, const InterpolateOptions& options) {
  validate(options);
  check_layout(samples);
  if (options.params == Params::given && samples.params.empty() && !samples.points.empty()) {
    throw Error("--params given needs the samples' parameters (/params), and the input has none");
  }
  CurveBatch result{.dim = samples.dim, .names = samples.names};
  const std::size_t rows = samples.offsets.back() + samples.size() * options.degree;
  result.control_points.reserve(rows * samples.dim);
  result.knots.reserve(rows + samples.size() * (options.degree + 1));
  BatchInterpolator interpolator(samples, options, result);
  for (std::size_t i = 0; i < samples.size(); i += curves_per_block) interpolator.append_block(i);
  return result;
}

}  // namespace batten::engine::interpolate

namespace batten {

CurveBatch interpolate(const SampleBatch& samples, const InterpolateOptions& options) {
  return on_all_cores(engine::interpolate::interpolate_batch, options, samples);
}

}  // namespace batten
