#include "batten/fit.hpp"

#include <algorithm>
#include <limits>
#include <list>
#include <numeric>

#include "engine/core/batches.hpp"
#include "engine/fit/job.hpp"
#include "engine/fit/options.hpp"

namespace batten::fitting {
namespace {

/// What a curve costs in memory before its samples, counted in samples.
constexpr std::size_t weight_of_curve = 30;
constexpr std::size_t weight_admitted = 2500;

/// Takes the curves of a batch through their steps, a few at a time so that their data stay in the cache. The longest
/// go first, so that those in hand are alike. A piece that would not fill a vector waits for later curves.
class Queue {
 public:
  Queue(const SampleBatch& samples, const FitOptions& options)
      : samples_(samples), options_(options), waiting_(samples.size()) {
    std::iota(waiting_.begin(), waiting_.end(), 0);
    std::ranges::sort(waiting_, {}, [&](std::size_t curve) { return weight(curve); });
  }

  /// Calls `finish(curve, outcome)` for each curve, in any order.
  template <class Finish>
  void run(Finish finish) {
    std::vector<Task> tasks;
    while (!waiting_.empty() || !jobs_.empty()) {
      tasks.clear();
      const auto ends = [&](auto& entry) {
        auto& [curve, job] = entry;
        if (job.advance(tasks)) return false;
        finish(curve, job.take_outcome());
        return true;
      };
      // New jobs take over the memory of those that have just ended, while it is in the cache.
      std::erase_if(jobs_, ends);
      for (std::size_t admitted = 0; admitted < weight_admitted && !waiting_.empty();) {
        admitted += admit();
        if (ends(jobs_.back())) jobs_.pop_back();
      }
      search_pieces(tasks, options_.effort, !waiting_.empty());
    }
  }

 private:
  std::size_t weight(std::size_t curve) const {
    return samples_.offsets[curve + 1] - samples_.offsets[curve] + weight_of_curve;
  }

  /// Short curves are taken in an order that the processor cannot foresee.
  void prefetch(std::size_t curve) const {
    const std::size_t first = samples_.offsets[curve] * samples_.dim, end = samples_.offsets[curve + 1] * samples_.dim;
    for (std::size_t i = first; i < std::min(end, first + 256); i += 8) __builtin_prefetch(&samples_.points[i]);
  }

  /// Starts the next curve, and returns its weight.
  std::size_t admit() {
    const std::size_t curve = waiting_.back();
    waiting_.pop_back();
    if (!waiting_.empty()) prefetch(waiting_.back());
    jobs_.emplace_back(std::piecewise_construct, std::tuple(curve),
                       std::forward_as_tuple(view_curve(samples_, curve, options_), options_));
    return weight(curve);
  }

  const SampleBatch& samples_;
  const FitOptions& options_;
  std::vector<std::size_t> waiting_;
  std::list<std::pair<std::size_t, Job>, PoolAllocator<std::pair<std::size_t, Job>>> jobs_;
};

CurveBatch collect(const std::vector<Outcome>& outcomes, const SampleBatch& samples) {
  CurveBatch result;
  result.dim = samples.dim;
  result.names = samples.names;
  std::size_t knots = 0;
  for (const Outcome& outcome : outcomes) knots += outcome.fitted.curve.knots.size();
  result.knots.reserve(knots);
  result.control_points.reserve(knots * samples.dim);
  std::vector<double> max_errors;
  for (const Outcome& outcome : outcomes) {
    if (outcome.failure) {
      result.push_failure(outcome.failure->status(), outcome.failure->what());
    } else {
      result.push_back(outcome.fitted.curve);
    }
    max_errors.push_back(outcome.max_error);
  }
  result.report.measures["max_error"] = std::move(max_errors);
  return result;
}

}  // namespace
}  // namespace batten::fitting

namespace batten {

CurveBatch fit(const SampleBatch& samples, const FitOptions& given) {
  using namespace fitting;
  const FitOptions options = validated(given);
  check_layout(samples);
  if (options.against == Against::params && samples.params.empty() && !samples.points.empty()) {
    throw Error("--against params needs a parameter for each sample, and the input has none");
  }
  std::vector<Outcome> outcomes(samples.size());
  std::vector<double> params(options.keep_params ? samples.offsets.back() : 0,
                             std::numeric_limits<double>::quiet_NaN());
  Queue(samples, options).run([&](std::size_t curve, Outcome outcome) {
    const Columns own_params = std::move(outcome.fitted.params);
    const std::size_t first = samples.offsets[curve], count = samples.offsets[curve + 1] - first;
    if (options.keep_params && !outcome.failure) std::copy_n(own_params[0], count, params.data() + first);
    outcomes[curve] = std::move(outcome);
  });
  CurveBatch result = collect(outcomes, samples);
  if (options.keep_params) {
    result.param_offsets = samples.offsets;
    result.params = std::move(params);
  }
  return result;
}

}  // namespace batten
