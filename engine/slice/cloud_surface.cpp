#include "engine/slice/cloud_surface.hpp"

#include <algorithm>
#include <limits>

#include "engine/core/quantile.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/slice/moments.hpp"

namespace batten::engine::slice {
namespace {

constexpr std::size_t fewest_neighbours = 16;
constexpr std::size_t most_neighbours = 1024;
/// A neighbourhood is thin enough when its depth is below this share of its width.
constexpr double thin_enough = 0.25;

Moments moments_around(const Vec3& centre, std::span<const Vec3> points, const Nearest& nearest) {
  Moments m;
  m.radius = std::sqrt(nearest.squared_distances.back());
  double total = 0;
  for (const auto index : nearest.indices) {
    const Vec3 d = (1 / m.radius) * (points[index] - centre);
    const double weight = 1.01 - dot(d, d);  // Fades out, so that the estimate is smooth as neighbours come and go.
    total += weight;
    m.add(d, weight);
  }
  return centred(m, total);
}

/// Depth over width. A row of points, such as one line of a scanner, says nothing of a surface and counts as thick.
double thickness_ratio(const Moments& m, bool flat) {
  const auto spreads = principal_spreads(m);
  if (flat) return spreads[0] > 0 ? spreads[1] / spreads[0] : 1;
  return spreads[1] > 0.4 * spreads[0] ? spreads[2] / spreads[1] : 1;
}

/// The line in which a neighbourhood meets the plane through its centre.
struct LocalLine {
  Vec3 shift;  ///< From the centre to the nearest point of the line, in radii.
  Vec3 tangent;
  double thickness = 0;  ///< The points' spread across the line, over their spread along it.
};

/// Regresses x and y on the height, which slides each point along the surface into the plane. A slanted surface
/// therefore does not smear across the slab.
LocalLine line_in_plane(const Moments& m) {
  const double zz = m.zz + 1e-6;
  const Vec3 mean{m.mean.x - m.xz / zz * m.mean.z, m.mean.y - m.yz / zz * m.mean.z, 0};
  const double xx = m.xx - m.xz * m.xz / zz;
  const double xy = m.xy - m.xz * m.yz / zz;
  const double yy = m.yy - m.yz * m.yz / zz;
  const double angle = std::atan2(2 * xy, xx - yy) / 2;
  const double excess = std::hypot(2 * xy, xx - yy);
  const Vec3 tangent{std::cos(angle), std::sin(angle), 0};
  return {mean - dot(mean, tangent) * tangent, tangent,
          std::sqrt(std::max(0.0, xx + yy - excess) / (xx + yy + excess))};
}

}  // namespace

CloudSurface::CloudSurface(std::span<const Vec3> points, bool flat) : points_(points), neighbours_(points) {
  const std::size_t probes = std::min<std::size_t>(points.size(), 400);
  std::vector<double> ratios(probes);
  std::vector<double> radii(probes);
  double best = std::numeric_limits<double>::infinity();
  for (std::size_t count = flat ? fewest_neighbours / 2 : fewest_neighbours; count <= most_neighbours; count *= 2) {
    parallel_for(probes, [&](std::size_t i) {
      const Vec3& centre = points[i * points.size() / probes];
      Nearest nearest;
      neighbours_.find(centre, count, nearest);
      const Moments moments = moments_around(centre, points, nearest);
      ratios[i] = thickness_ratio(moments, flat);
      radii[i] = moments.radius;
    });
    if (const double ratio = quantile(ratios, 0.5); ratio < best) {
      best = ratio;
      count_ = count;
      radius_ = quantile(radii, 0.5);
    }
    if (best < thin_enough || 8 * count > points.size()) break;
  }
  thin_ = best < thin_enough;
}

std::optional<SectionPoint> CloudSurface::project(const Vec3& seed, Nearest& scratch) const {
  Vec3 position = seed;
  for (int round = 0; round < 5; ++round) {
    neighbours_.find(position, count_, scratch);
    const Moments moments = moments_around(position, points_, scratch);
    const LocalLine line = line_in_plane(moments);
    if (!(norm(line.shift) < 2)) return std::nullopt;
    position = position + moments.radius * line.shift;
    if (norm(line.shift) > 0.05) continue;
    // Past the edge of the scan, all neighbours lie to one side.
    const bool supported = norm(moments.mean) < 0.5;
    if (supported && line.thickness < 0.7) return SectionPoint{position, line.tangent};
    break;
  }
  return std::nullopt;
}

}  // namespace batten::engine::slice
