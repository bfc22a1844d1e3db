#include "engine/meshes/meshes.hpp"

#include <fmt/core.h>

#include <limits>
#include <numeric>

namespace batten {
namespace {

void check_mesh_size(std::size_t vertices, std::size_t triangles) {
  const std::size_t limit = std::numeric_limits<std::uint32_t>::max();
  if (vertices > limit || triangles > limit) {
    throw Error(fmt::format("a mesh may have at most {} vertices, and as many triangles", limit));
  }
}

}  // namespace

std::vector<std::uint8_t> used_vertices(const Mesh& mesh) {
  const std::size_t count = mesh.vertices.size() / 3;
  if (mesh.vertices.size() % 3 != 0) throw Error("a mesh needs three coordinates for each vertex");
  check_mesh_size(count, mesh.triangles.size());
  std::vector<std::uint8_t> used(count, mesh.triangles.empty() ? 1 : 0);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    for (const std::uint32_t corner : mesh.triangles[i]) {
      if (corner >= count) throw Error(fmt::format("triangle {} uses vertex {}, but there are {}", i, corner, count));
      used[corner] = 1;
    }
  }
  return used;
}

Box3 box_of(const Mesh& mesh) {
  Box3 box;
  const std::vector<std::uint8_t> used = used_vertices(mesh);
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] != 0 && is_finite(vertex_of(mesh, i))) box.add(vertex_of(mesh, i));
  }
  return box;
}

void append_mesh(Mesh& mesh, const Mesh& more) {
  const std::size_t known = mesh.vertices.size() / 3;
  check_mesh_size(known + more.vertices.size() / 3, mesh.triangles.size() + more.triangles.size());
  mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
  for (auto triangle : more.triangles) {
    for (std::uint32_t& corner : triangle) corner += static_cast<std::uint32_t>(known);
    mesh.triangles.push_back(triangle);
  }
}

std::vector<double> triangle_areas(const Mesh& mesh) {
  std::vector<double> areas(mesh.triangles.size());
  for (std::size_t i = 0; i < areas.size(); ++i) {
    if (const double area = norm(vector_area(corners_of(mesh, i))); std::isfinite(area)) areas[i] = area;
  }
  return areas;
}

// Within a triangle the points follow the additive sequence of the plastic number, folded at the third side.
std::vector<MeshPoint> spread_points(std::span<const double> weights, std::size_t count) {
  constexpr double plastic = 1.324717957244746;
  const double step = std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
  std::vector<MeshPoint> points;
  if (!(step > 0) || !std::isfinite(step)) return points;
  double due = 0.5;
  for (std::uint32_t triangle = 0; triangle < weights.size(); ++triangle) {
    for (due += weights[triangle] / step; due >= 1; due -= 1) {
      const auto index = static_cast<double>(points.size());
      const double s = std::fmod(0.3 + index / plastic, 1.0), t = std::fmod(0.3 + index / (plastic * plastic), 1.0);
      points.push_back(s + t <= 1 ? MeshPoint{triangle, s, t} : MeshPoint{triangle, 1 - s, 1 - t});
    }
  }
  return points;
}

}  // namespace batten
