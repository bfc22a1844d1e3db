// A cloud is cut in four steps: take a slab around the plane, move its points onto the curve in which the surface meets
// the plane, thin them to an even spacing, and link each to a neighbour ahead and one behind (after Lee 2000).
// Every length is a multiple of CloudSurface::radius, so nothing depends on units or density.
#include <algorithm>
#include <numeric>

#include "engine/pipeline/parallel.hpp"
#include "engine/slice/buckets.hpp"
#include "engine/slice/cloud_surface.hpp"
#include "engine/slice/sections.hpp"

namespace batten::engine::slice {
namespace {

constexpr double slab_radii = 2;
constexpr double spacing_radii = 0.4;
constexpr double gap_radii = 2.5;

/// From each square of a grid, the slab's point that is nearest to the plane, dropped onto it. The nearest come first.
std::vector<Vec3> pick_seeds(const std::vector<Vec3>& points, std::span<const std::uint32_t> slab, double height,
                             double square) {
  std::vector<std::pair<Vec3, std::uint32_t>> keyed;
  for (const auto index : slab) {
    const Vec3& p = points[index];
    keyed.emplace_back(Vec3{std::floor(p.x / square), std::floor(p.y / square), std::abs(p.z - height)}, index);
  }
  std::sort(keyed.begin(), keyed.end());
  const auto same_square = [](auto& a, auto& b) { return a.first.x == b.first.x && a.first.y == b.first.y; };
  keyed.erase(std::unique(keyed.begin(), keyed.end(), same_square), keyed.end());
  for (auto& entry : keyed) entry.first = {entry.first.z, 0, 0};
  std::sort(keyed.begin(), keyed.end());
  std::vector<Vec3> seeds;
  seeds.reserve(keyed.size());
  for (const auto& entry : keyed) seeds.push_back({points[entry.second].x, points[entry.second].y, height});
  return seeds;
}

std::vector<Vec3> positions_of(const std::vector<SectionPoint>& points) {
  std::vector<Vec3> positions(points.size());
  std::transform(points.begin(), points.end(), positions.begin(), [](auto& point) { return point.position; });
  return positions;
}

/// Keeps each point that is at least `spacing` from those kept before it.
std::vector<SectionPoint> thin_to_spacing(const std::vector<SectionPoint>& points, double spacing) {
  const auto positions = positions_of(points);
  const Neighbours neighbours(positions);
  Nearest nearest;
  std::vector<std::uint8_t> covered(points.size());
  std::vector<SectionPoint> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (covered[i] != 0) continue;
    kept.push_back(points[i]);
    for (std::size_t count = 16;; count *= 4) {
      neighbours.find(positions[i], count, nearest);
      if (count >= points.size() || nearest.squared_distances.back() >= spacing * spacing) break;
    }
    for (std::size_t k = 0; k < nearest.indices.size(); ++k) {
      if (nearest.squared_distances[k] < spacing * spacing) covered[nearest.indices[k]] = 1;
    }
  }
  return kept;
}

/// Short links that follow the tangents go first, which keeps the two sides of a thin wall apart.
Section link_along_tangents(const std::vector<SectionPoint>& points, double gap) {
  const auto positions = positions_of(points);
  const Neighbours neighbours(positions);
  Nearest nearest;
  Section fragments;
  std::vector<Link> links;
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    fragments.push_back({{positions[i]}});
    neighbours.find(positions[i], 9, nearest);
    for (const auto j : nearest.indices) {
      const Vec3 step = positions[j] - positions[i];
      const double distance = norm(step);
      if (distance == 0 || distance > gap) continue;
      const double leaving = dot(step, points[i].tangent) / distance;
      const double arriving = dot(step, points[j].tangent) / distance;
      const double cost = distance * (3 - std::abs(leaving) - std::abs(arriving));
      links.push_back({cost, 2 * i + (leaving > 0 ? 1U : 0U), 2 * j + (arriving > 0 ? 0U : 1U)});
    }
  }
  return link_fragments(fragments, std::move(links), 0);
}

Section order_seeds(const CloudSurface& surface, const std::vector<Vec3>& seeds, double gap) {
  std::vector<SectionPoint> points;
  Nearest scratch;
  for (const Vec3& seed : seeds) {
    if (const auto point = surface.project(seed, scratch)) points.push_back(*point);
  }
  if (points.size() < fewest_chain_points) return {};
  Section section = link_along_tangents(thin_to_spacing(points, spacing_radii * surface.radius()), gap);
  std::erase_if(section, [](const Contour& contour) { return contour.points.size() < fewest_chain_points; });
  join_loose_ends(section, gap, 0);
  return section;
}

}  // namespace

std::vector<Section> cut_cloud(const Cloud& cloud, const Planes& planes, const SliceOptions& options) {
  std::vector<Section> sections(planes.heights.size());
  if (cloud.surface() == nullptr) return sections;
  const CloudSurface& surface = *cloud.surface();
  const std::vector<Vec3>& points = cloud.points();
  const double reach = options.thickness.value_or(slab_radii * surface.radius()) / 2;
  const Buckets slabs(points.size(), sections.size(), [&](std::size_t i) {
    return PlaneRange{planes.count_up_to(points[i].z - reach), planes.count_up_to(points[i].z + reach)};
  });
  parallel_for(sections.size(), [&](std::size_t plane) {
    const auto seeds = pick_seeds(points, slabs[plane], planes.heights[plane], spacing_radii * surface.radius());
    sections[plane] = order_seeds(surface, seeds, options.gap.value_or(gap_radii * surface.radius()));
    for (Contour& contour : sections[plane]) {
      for (Vec3& point : contour.points) point = planes.frame.to_world(point);
    }
  });
  return sections;
}

}  // namespace batten::engine::slice
