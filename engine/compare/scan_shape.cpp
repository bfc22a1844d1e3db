#include "engine/compare/shape.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/slice/moments.hpp"
#include "engine/slice/neighbours.hpp"

namespace batten::engine::compare {
namespace {

class MeshShape : public Target {
 public:
  explicit MeshShape(const Mesh& mesh) : mesh_(mesh), tree_(mesh) {}

  std::vector<MeshPoint> spread(std::size_t count) const override {
    return spread_points(triangle_areas(mesh_), count);
  }

  std::vector<MeshPoint> vertices() const override { return vertex_places(mesh_); }

  void locate(std::span<const MeshPoint> places, std::span<Probe> probes) const override {
    for (std::size_t i = 0; i < places.size(); ++i) {
      probes[i].point.x = NAN;
      if (places[i].triangle == no_facet) continue;
      const TriangleCorners corners = corners_of(mesh_, places[i].triangle);
      probes[i] = {places[i].between(corners), unit(vector_area(corners))};
    }
  }

  void measure(std::span<Probe> probes) const override {
    for (Probe& probe : probes) {
      const MeshFoot foot = tree_.nearest(probe.point);
      const TriangleCorners corners = corners_of(mesh_, foot.at.triangle);
      probe.distance = std::copysign(foot.distance, dot(probe.point - corners[0], vector_area(corners)));
    }
  }

 private:
  const Mesh& mesh_;
  TriangleTree tree_;
};

/// A cloud stands for a surface, so the gaps between its points are no error. Each point counts as a flat disc that
/// reaches its neighbours.
class CloudShape : public Target {
 public:
  explicit CloudShape(const Mesh& cloud) : cloud_(cloud), points_(distinct_points(cloud)), neighbours_(points_) {}

  std::vector<MeshPoint> spread(std::size_t /*count*/) const override { return vertices(); }

  std::vector<MeshPoint> vertices() const override {
    std::vector<MeshPoint> places(cloud_.vertices.size() / 3);
    for (std::uint32_t i = 0; i < places.size(); ++i) places[i].triangle = i;
    return places;
  }

  void locate(std::span<const MeshPoint> places, std::span<Probe> probes) const override {
    for (std::size_t i = 0; i < places.size(); ++i) probes[i] = {vertex_of(cloud_, places[i].triangle)};
  }

  void measure(std::span<Probe> probes) const override {
    slice::Nearest nearest;
    for (Probe& probe : probes) {
      neighbours_.find(probe.point, 1, nearest);
      const Vec3 centre = points_[nearest.indices[0]];
      neighbours_.find(centre, disc_neighbours + 1, nearest);
      probe.distance = distance_to_disc(probe.point - centre, centre, nearest);
    }
  }

 private:
  static constexpr std::size_t disc_neighbours = 10;

  static std::vector<Vec3> distinct_points(const Mesh& cloud) {
    std::vector<Vec3> points;
    for (std::size_t i = 0; i < cloud.vertices.size() / 3; ++i) {
      if (is_finite(vertex_of(cloud, i))) points.push_back(vertex_of(cloud, i));
    }
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  /// A point whose neighbours lie in no clear plane has no disc. Nor has one that lies apart from them.
  double distance_to_disc(Vec3 offset, Vec3 centre, const slice::Nearest& around) const {
    if (around.indices.size() <= disc_neighbours) return norm(offset);
    const double radius = std::sqrt(around.squared_distances.back());
    slice::Moments sums;
    for (const std::uint32_t i : around.indices) sums.add(1 / radius * (points_[i] - centre));
    const slice::Moments moments = slice::centred(sums, static_cast<double>(around.indices.size()));
    const auto spreads = slice::principal_spreads(moments);
    const bool is_flat = spreads[1] > 0.1 * spreads[0] && spreads[2] < 0.7 * spreads[1];
    if (!is_flat || around.squared_distances[1] > 0.8 * around.squared_distances.back()) return norm(offset);
    const Vec3 normal = slice::principal_axis(moments, spreads[2]);
    const double height = dot(offset, normal);
    return std::hypot(height, std::max(norm(offset - height * normal) - radius, 0.0));
  }

  const Mesh& cloud_;
  std::vector<Vec3> points_;
  slice::Neighbours neighbours_;
};

}  // namespace

std::vector<MeshPoint> vertex_places(const Mesh& mesh) {
  std::vector<MeshPoint> places(mesh.vertices.size() / 3, {no_facet});
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    if (!is_finite(vector_area(corners_of(mesh, i)))) continue;
    const auto& [a, b, c] = mesh.triangles[i];
    places[a] = {i, 0, 0};
    places[b] = {i, 1, 0};
    places[c] = {i, 0, 1};
  }
  return places;
}

std::unique_ptr<Target> scan_shape(const Mesh& scan) {
  if (scan.triangles.empty()) return std::make_unique<CloudShape>(scan);
  return std::make_unique<MeshShape>(scan);
}

}  // namespace batten::engine::compare
