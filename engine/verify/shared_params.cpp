// Whether samples that share a parameter leave room for a curve.
#include <algorithm>

#include "engine/verify/checks.hpp"

namespace batten::engine::verify {
namespace {

/// A little more than the least tolerance at which one point meets all of `run`. The centre walks toward the farthest
/// sample in ever shorter steps (Bădoiu and Clarkson 2003). A disk's radius is the middle of the samples' radii.
double tolerance_needed(const Subject& subject, const std::vector<Point>& run) {
  constexpr int steps = 2000;
  const Space& space = subject.space;
  Point centre = run[0];
  if (space.has_radius) {
    const auto [low, high] = std::ranges::minmax(run, {}, [&](const Point& point) { return point[space.dim]; });
    centre[space.dim] = (low[space.dim] + high[space.dim]) / 2;
  }
  for (int step = 2; step <= steps; ++step) {
    const Point& far =
        *std::ranges::max_element(run, {}, [&](const Point& point) { return space.separation(point, centre); });
    for (int d = 0; d < space.dim; ++d) centre[d] += (far[d] - centre[d]) / step;
  }
  double needed = 0;
  for (const Point& point : run) needed = std::max(needed, space.distance(point, centre));
  return needed;
}

/// The samples of `run` share a place on the curve, and it must be exactly on each of `fixed`.
bool is_impossible(const Subject& subject, const std::vector<Point>& run, const std::vector<Point>& fixed) {
  constexpr double precision = 0.99;
  const double allowed = precision * subject.tol - 8 * subject.rounding;
  if (fixed.empty()) return run.size() > 1 && tolerance_needed(subject, run) > allowed;
  const auto is_beyond = [&](double limit) {
    return [&, limit](const Point& point) { return subject.space.distance(point, fixed[0]) > limit; };
  };
  return std::ranges::any_of(fixed, is_beyond(0)) || (run.size() > 1 && std::ranges::any_of(run, is_beyond(allowed)));
}

}  // namespace

bool params_allow_no_curve(const Subject& subject) {
  const std::size_t count = subject.count;
  const double* const params = subject.params;
  if (params[0] == params[count - 1]) return true;
  // A closed curve that repeats its first sample is at the same place at its first parameter and its last.
  const bool wraps = subject.closed && subject.space.separation(subject.sample(0), subject.sample(count - 1)) == 0;
  const std::size_t end = wraps ? std::lower_bound(params, params + count, params[count - 1]) - params : count;
  if (wraps && params[0] == params[end - 1]) return true;
  std::vector<Point> run, fixed;
  const auto add = [&](std::size_t i) {
    run.push_back(subject.sample(i));
    if (subject.is_pinned(i) || (!subject.closed && (i == 0 || i + 1 == count))) fixed.push_back(run.back());
  };
  for (std::size_t i = end; i < count; ++i) add(i);
  for (std::size_t i = 0; i < end; ++i) {
    add(i);
    if (i + 1 < end && params[i + 1] == params[i]) continue;
    if (is_impossible(subject, run, fixed)) return true;
    run.clear();
    fixed.clear();
  }
  return false;
}

}  // namespace batten::engine::verify
