// Spacing sections by their distance suits domes and bends. But where the outline jumps between two parallel planes, it
// makes the surface overshoot them and fold back. Spacing by height never does, so the steps move toward that until the
// surface keeps between each pair of planes, or it would swing wide instead.
#include "engine/loft/spacing.hpp"

#include <fmt/core.h>

#include <numeric>

#include "engine/loft/pose.hpp"

namespace batten::engine::loft {
namespace {

/// The distance from each section's plane to the next, or nothing unless they are parallel and in order.
std::vector<double> rises_of(const Stack& stack) {
  const std::vector<double> heights = parallel_planes(stack.sections).heights;
  std::vector<double> rises;
  for (std::size_t k = 1; k < heights.size(); ++k) {
    rises.push_back(heights[k] - heights[k - 1]);
    if (!(rises.back() > 1e-9)) return {};
  }
  return rises;
}

/// True if the surface would leave some gap so fast that it swings wide in the next.
bool swings_wide(const std::vector<double>& steps, const std::vector<double>& distances) {
  for (std::size_t k = 1; k < steps.size(); ++k) {
    const double ratio = steps[k] / steps[k - 1];
    if (std::max(distances[k - 1] * ratio, distances[k] / ratio) > 2 * std::max(distances[k - 1], distances[k]))
      return true;
  }
  return false;
}

bool folds_back(const surface_fit::Sites& sites, const std::vector<double>& rises) {
  std::vector<double> heights(sites.size());
  std::partial_sum(rises.begin(), rises.end(), heights.begin() + 1);
  const Curve height = sites.fit(sites.all_breaks(), heights);
  constexpr int looks = 8;
  for (std::size_t k = 0; k < rises.size(); ++k) {
    double reached = heights[k];
    for (int look = 1; look <= looks; ++look) {
      const double next = evaluate(height, std::lerp(sites.params()[k], sites.params()[k + 1], 1.0 * look / looks))[0];
      if (next < reached - 0.01 * rises[k]) return true;
      reached = std::max(reached, next);
    }
  }
  return false;
}

}  // namespace

surface_fit::Sites sites_across(const Stack& stack, const std::vector<double>& distances) {
  for (std::size_t k = 0; k < distances.size(); ++k) {
    if (distances[k] > 1e-9) continue;
    throw Error(fmt::format("{} and {} are the same", stack.sections[k].label, stack.sections[k + 1].label));
  }
  const std::vector<double> rises = rises_of(stack);
  surface_fit::Sites sites(distances, false);
  for (const double power : {0.5, 0.25, 0.0}) {
    if (rises.empty() || !folds_back(sites, rises)) break;
    std::vector<double> steps = rises;
    for (std::size_t k = 0; k < steps.size(); ++k) steps[k] *= std::pow(distances[k] / rises[k], power);
    if (swings_wide(steps, distances)) break;
    sites = surface_fit::Sites(steps, false);
  }
  return sites;
}

}  // namespace batten::engine::loft
