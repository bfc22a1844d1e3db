#include "engine/surface_fit/knot_search.hpp"

#include <algorithm>

namespace batten::engine::surface_fit {
namespace {

struct Attempt {
  std::vector<Breaks> breaks;
  std::vector<SpanErrors> excess;
};

std::size_t cubic_net_size(const std::vector<Breaks>& directions) {
  std::size_t size = 1;
  for (const Breaks& breaks : directions) size *= breaks.spans() + 3;
  return size;
}

/// The allowed break nearest to `at`, if it is strictly between `low` and `high`.
std::optional<double> allowed_break(const Breaks& breaks, double at, double low, double high) {
  if (const auto& range = breaks.whole_numbers) {
    if (range->start > range->end) return std::nullopt;
    at = std::clamp(std::round(at), range->start, range->end);
  }
  return std::min(at - low, high - at) > breaks.shortest_span ? std::optional(at) : std::nullopt;
}

/// A span that fails much less than its neighbour usually only rings from it, and is left for a later round.
bool needs_split(const SpanErrors& excess, std::size_t span) {
  const double beside = std::max(excess[span - (span > 0 ? 1 : 0)], excess[std::min(span + 1, excess.size() - 1)]);
  return excess[span] > 1 && excess[span] >= beside / 2;
}

/// Halves the spans that fail. One that cannot be halved passes the turn to the nearest that can.
void split_failing(Breaks& breaks, const SpanErrors& excess) {
  std::vector<std::size_t> divisible;
  std::vector<double> middles;
  for (std::size_t span = 0; span < breaks.spans(); ++span) {
    const double low = breaks.at[span];
    const double high = breaks.at[span + 1];
    if (const auto middle = allowed_break(breaks, (low + high) / 2, low, high)) {
      divisible.push_back(span);
      middles.push_back(*middle);
    }
  }
  for (std::size_t span = 0; span < excess.size() && !divisible.empty(); ++span) {
    if (!needs_split(excess, span)) continue;
    std::size_t next = std::lower_bound(divisible.begin(), divisible.end(), span) - divisible.begin();
    if (next == divisible.size() || (next > 0 && span - divisible[next - 1] < divisible[next] - span)) --next;
    breaks.at.push_back(middles[next]);
  }
  std::sort(breaks.at.begin(), breaks.at.end());
  breaks.at.erase(std::unique(breaks.at.begin(), breaks.at.end()), breaks.at.end());
}

/// Breaks that should give every span the error `aim`, since a cubic's error goes with a span's fourth power.
Breaks evened_out(const Breaks& breaks, const SpanErrors& excess, double aim, std::size_t least_spans) {
  std::vector<double> needed{0};
  for (const double error : excess) needed.push_back(needed.back() + std::pow(std::max(error / aim, 0.05), 0.25));
  Breaks even = breaks;
  even.at.resize(1);
  for (std::size_t first = 0, last = 1; last <= breaks.spans(); ++last) {
    if (last < breaks.spans() && !std::ranges::binary_search(breaks.fixed, breaks.at[last])) continue;
    const double need = needed[last] - needed[first];
    const auto spans = std::max<std::size_t>(breaks.fixed.empty() ? least_spans : 1, std::lround(need));
    for (std::size_t i = 1, old = first; i < spans; ++i) {
      const double share = needed[first] + need * static_cast<double>(i) / static_cast<double>(spans);
      while (needed[old + 1] < share) ++old;
      const double at =
          std::lerp(breaks.at[old], breaks.at[old + 1], (share - needed[old]) / (needed[old + 1] - needed[old]));
      if (const auto allowed = allowed_break(breaks, at, even.at.back(), breaks.at[last])) even.at.push_back(*allowed);
    }
    even.at.push_back(breaks.at[last]);
    first = last;
  }
  return even.spans() >= least_spans ? even : breaks;
}

bool meets_tolerance(const std::vector<SpanErrors>& directions) {
  return std::all_of(directions.begin(), directions.end(),
                     [](const SpanErrors& excess) { return *std::max_element(excess.begin(), excess.end()) <= 1; });
}

std::optional<Attempt> split_until_met(std::vector<Breaks> breaks, std::size_t limit, const KnotProblem& problem) {
  constexpr int most_rounds = 200;
  for (int round = 0; round < most_rounds && cubic_net_size(breaks) < limit; ++round) {
    std::vector<SpanErrors> excess = problem.attempt(breaks);
    if (meets_tolerance(excess)) {
      problem.keep();
      return Attempt{std::move(breaks), std::move(excess)};
    }
    const std::size_t before = cubic_net_size(breaks);
    for (std::size_t d = 0; d < breaks.size(); ++d) split_failing(breaks[d], excess[d]);
    if (cubic_net_size(breaks) == before) break;
  }
  return std::nullopt;
}

}  // namespace

bool search_knots(const std::vector<Breaks>& start, std::size_t limit, const KnotProblem& problem) {
  std::optional<Attempt> best = split_until_met(start, limit, problem);
  if (!best) return false;
  for (const double aim : {0.7, 1.0, 0.8}) {
    std::vector<Breaks> even;
    for (std::size_t d = 0; d < start.size(); ++d) {
      even.push_back(evened_out(best->breaks[d], best->excess[d], aim, start[d].spans()));
    }
    if (auto better = split_until_met(even, cubic_net_size(best->breaks), problem)) best = std::move(better);
  }
  return true;
}

}  // namespace batten::engine::surface_fit
