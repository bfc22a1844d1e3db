#include "engine/curves/minimise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

namespace batten {
namespace {

Minimum sample_at(const std::function<double(double)>& f, double at) {
  const double value = f(at);
  return {at, std::isnan(value) ? std::numeric_limits<double>::infinity() : value};
}

/// Narrows [low, high] round `best`, the least point known in it.
Minimum golden_sections(const std::function<double(double)>& f, double low, double high, Minimum best, double width) {
  constexpr int most_rounds = 80;
  for (int round = 0; round < most_rounds && high - low > width; ++round) {
    const bool upward = high - best.at > best.at - low;
    const Minimum trial = sample_at(f, best.at + (2 - std::numbers::phi) * ((upward ? high : low) - best.at));
    if (trial.value < best.value) {
      (upward ? low : high) = best.at;
      best = trial;
    } else {
      (upward ? high : low) = trial.at;
    }
  }
  return best;
}

}  // namespace

Minimum minimise(const std::function<double(double)>& f, double low, double high, int steps) {
  std::vector<Minimum> scan;
  for (int i = 0; i <= steps; ++i) scan.push_back(sample_at(f, i < steps ? low + (high - low) * i / steps : high));
  Minimum best = scan.front();
  for (int i = 0; i <= steps; ++i) {
    const Minimum& before = scan[std::max(i - 1, 0)];
    const Minimum& after = scan[std::min(i + 1, steps)];
    const bool dip = (i == 0 || scan[i].value < before.value) && scan[i].value <= after.value;
    if (!dip || !std::isfinite(scan[i].value)) continue;
    const Minimum refined = golden_sections(f, before.at, after.at, scan[i], 1e-9 * (high - low));
    if (refined.value < best.value) best = refined;
  }
  return best;
}

}  // namespace batten
