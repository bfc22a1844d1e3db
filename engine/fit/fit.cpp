#include "engine/fit/fit.hpp"

#include <algorithm>
#include <list>
#include <numeric>

#include "engine/core/batches.hpp"
#include "engine/fit/count/count.hpp"
#include "engine/fit/curve_fit.hpp"
#include "engine/fit/noisy_fit.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten::engine::fit {
namespace {

/// What a curve costs in memory beside its samples, counted in samples.
constexpr std::size_t weight_of_curve = 30;
/// Each round starts this many samples. With more, the curves in progress outgrow the second cache.
constexpr std::size_t weight_admitted = 1000;

/// Takes the curves of a batch through their stages, a few at a time so that their data stay in the cache. The longest
/// go first, so that those in progress have similar lengths. A segment that would not fill a vector waits for later
/// curves.
class Queue {
 public:
  Queue(const SampleBatch& samples, const FitOptions& options, std::span<const double> tolerances,
        std::span<const StartDerivatives> starts)
      : samples_(samples), options_(options), tolerances_(tolerances), starts_(starts), waiting_(samples.size()) {
    sort_by_weight();
  }

  /// Calls `finish(curve, result)` for each curve, in any order.
  template <class Finish>
  void run(Finish finish) {
    std::vector<Task> tasks;
    while (!waiting_.empty() || !active_.empty()) {
      tasks.clear();
      const auto ends = [&](auto& entry) {
        auto& [curve, fit] = entry;
        if (fit.advance(tasks)) return false;
        finish(curve, fit.take_result());
        return true;
      };
      // New curves reuse the memory of those that have just ended, while it is in the cache.
      std::erase_if(active_, ends);
      for (std::size_t admitted = 0; admitted < weight_admitted && !waiting_.empty();) {
        admitted += admit();
        if (ends(active_.back())) active_.pop_back();
      }
      search_segments(tasks, options_.effort, !waiting_.empty(), tables_);
    }
  }

 private:
  std::size_t weight(std::size_t curve) const {
    return samples_.offsets[curve + 1] - samples_.offsets[curve] + weight_of_curve;
  }

  /// A counting sort, since comparisons would show in the time of short curves. The few long ones come last.
  void sort_by_weight() {
    const std::size_t heavy = std::min<std::size_t>(waiting_.size(), 1024);
    const auto key = [&](std::size_t curve) { return std::min(weight(curve) - weight_of_curve, heavy); };
    std::vector<std::size_t> starts(heavy + 2, 0);
    for (std::size_t curve = 0; curve < waiting_.size(); ++curve) ++starts[key(curve) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const auto rest = std::span(waiting_).subspan(starts[heavy]);
    for (std::size_t curve = 0; curve < waiting_.size(); ++curve) waiting_[starts[key(curve)]++] = curve;
    std::ranges::sort(rest, {}, [&](std::size_t curve) { return weight(curve); });
  }

  /// The curves are taken in an order that the processor's prefetcher cannot foresee. GCC would drop a call of this
  /// function, as one without effect.
  [[gnu::always_inline]] void prefetch(std::size_t curve) const {
    const std::size_t first = samples_.offsets[curve] * samples_.dim, end = samples_.offsets[curve + 1] * samples_.dim;
    for (std::size_t i = first; i < std::min(end, first + 1024); i += 8) __builtin_prefetch(&samples_.points[i]);
  }

  /// Starts the next curve, and returns its weight.
  std::size_t admit() {
    const std::size_t curve = waiting_.back();
    waiting_.pop_back();
    if (!waiting_.empty()) prefetch(waiting_.back());
    if (waiting_.size() > 1) __builtin_prefetch(&samples_.offsets[waiting_.end()[-2]]);
    SampleView view = view_curve(samples_, curve, options_);
    if (!tolerances_.empty()) view.tol = tolerances_[curve];
    if (!starts_.empty()) view.start = &starts_[curve];
    active_.emplace_back(std::piecewise_construct, std::tuple(curve), std::forward_as_tuple(view, options_));
    return weight(curve);
  }

  const SampleBatch& samples_;
  const FitOptions& options_;
  std::span<const double> tolerances_;
  std::span<const StartDerivatives> starts_;
  PoolInUse pool_;
  TableMemory tables_;
  std::vector<std::size_t> waiting_;
  std::list<std::pair<std::size_t, CurveFit>, PoolAllocator<std::pair<std::size_t, CurveFit>>> active_;
};

}  // namespace

CurveBatch fit_batch(const SampleBatch& samples, const FitOptions& given) {
  const FitOptions options = validated(given);
  check_layout(samples);
  if (options.against == Against::params && samples.params.empty() && !samples.points.empty()) {
    throw Error("--against params needs a parameter for each sample, and the input has none");
  }
  return options.noise ? fit_noisy_samples(samples, options) : fit_samples(samples, options);
}

CurveBatch fit_samples(const SampleBatch& samples, const FitOptions& options, std::span<const double> tolerances,
                       std::span<const StartDerivatives> starts) {
  if (options.control_points) return fit_with_count(samples, options);
  Results results(samples, options);
  Queue(samples, options, tolerances, starts).run([&](std::size_t curve, const CurveResult& result) {
    results.set(curve, result);
  });
  return results.take();
}

}  // namespace batten::engine::fit

batten::CurveBatch batten::fit(const SampleBatch& samples, const FitOptions& options) {
  return on_all_cores(engine::fit::fit_batch, options, samples);
}
