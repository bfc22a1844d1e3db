#include "engine/surfaces/foot.hpp"

#include <array>

#include "batten/surface_toolkit.hpp"

namespace batten {
namespace {

using ParamPair = std::array<double, 2>;

/// Where the tangent plane is nearest to the point that `miss` leads to. A step that meets an edge runs on along it.
ParamPair step_toward_foot(ParamPair at, Vec3 miss, const std::array<Vec3, 2>& slopes,
                           const std::array<Interval, 2>& domains) {
  const Vec3 normal = cross(slopes[0], slopes[1]);
  const double area = dot(normal, normal);
  ParamPair next = at;
  if (area > 0) {
    next = {at[0] + dot(cross(miss, slopes[1]), normal) / area, at[1] + dot(cross(slopes[0], miss), normal) / area};
  }
  const auto kept_in = [&](std::size_t d, double t) { return std::clamp(t, domains[d].start, domains[d].end); };
  for (const std::size_t d : {0, 1}) {
    const double speed = dot(slopes[1 - d], slopes[1 - d]);
    if ((area > 0 && kept_in(d, next[d]) == next[d]) || !(speed > 0)) continue;
    next[d] = kept_in(d, next[d]);
    next[1 - d] = at[1 - d] + dot(miss - (next[d] - at[d]) * slopes[d], slopes[1 - d]) / speed;
  }
  return std::isfinite(next[0] + next[1]) ? ParamPair{kept_in(0, next[0]), kept_in(1, next[1])} : at;
}

}  // namespace

std::vector<double> descend_to_feet(const Surface& surface, std::span<const Vec3> points, std::span<double> params,
                                    int steps, const TrimRegion* region) {
  constexpr double least_gain = 1e-8;  // A step that would remove less of the squared distance is not worth taking.
  const std::array domains{domain(surface, Direction::u), domain(surface, Direction::v)};
  std::vector<double> distances(points.size(), HUGE_VAL);
  std::vector<std::size_t> moving(points.size());
  for (std::size_t i = 0; i < moving.size(); ++i) moving[i] = i;
  std::vector<double> trials(params.begin(), params.end());
  for (int step = 0; step <= steps && !moving.empty(); ++step) {
    const SurfaceValues values = evaluate(surface, trials, {.derivatives = 1});
    std::size_t kept = 0;
    for (std::size_t k = 0; k < moving.size(); ++k) {
      const std::size_t i = moving[k];
      const ParamPair at{trials[2 * k], trials[2 * k + 1]};
      const Vec3 miss = points[i] - Vec3::at(&values.points[3 * k]);
      const std::array slopes{Vec3::at(&values.du[3 * k]), Vec3::at(&values.dv[3 * k])};
      ParamPair next{(at[0] + params[2 * i]) / 2, (at[1] + params[2 * i + 1]) / 2};
      if (step == 0 || (norm(miss) < std::abs(distances[i]) && (region == nullptr || region->contains(at[0], at[1])))) {
        distances[i] = std::copysign(norm(miss), dot(miss, cross(slopes[0], slopes[1])));
        std::copy(at.begin(), at.end(), &params[2 * i]);
        next = step_toward_foot(at, miss, slopes, domains);
        const Vec3 move = (next[0] - at[0]) * slopes[0] + (next[1] - at[1]) * slopes[1];
        if (!(dot(move, move) > least_gain * dot(miss, miss))) continue;
      }
      std::copy(next.begin(), next.end(), &trials[2 * kept]);
      moving[kept++] = i;
    }
    moving.resize(kept);
    trials.resize(2 * kept);
  }
  return distances;
}

}  // namespace batten
