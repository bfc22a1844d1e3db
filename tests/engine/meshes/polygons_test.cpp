#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "engine/meshes/polygons.hpp"
#include "engine/meshes/vertices.hpp"

namespace batten {
namespace {

TEST(Polygons, ConcavePolygonsAreCoveredWithoutOverlap) {
  std::mt19937 random(1);
  for (std::uint32_t count = 4; count < 40; ++count) {
    Mesh mesh;
    for (std::uint32_t i = 0; i < count; ++i) {
      const double radius = std::uniform_real_distribution(0.2, 1.0)(random);
      const double angle = 6.28 * i / count;
      mesh.vertices.insert(mesh.vertices.end(), {5, radius * std::cos(angle), radius * std::sin(angle)});
    }
    std::vector<std::uint32_t> corners(count);
    std::iota(corners.begin(), corners.end(), 0);
    add_polygon(mesh, corners);
    ASSERT_EQ(mesh.triangles.size(), count - 2);
    double area = 0;
    for (const auto i : corners) area += cross(vertex_of(mesh, i), vertex_of(mesh, (i + 1) % count)).x;
    for (const auto& t : mesh.triangles) {
      area -= norm(cross(vertex_of(mesh, t[1]) - vertex_of(mesh, t[0]), vertex_of(mesh, t[2]) - vertex_of(mesh, t[0])));
    }
    EXPECT_NEAR(area, 0, 1e-12) << count;
  }
}

}  // namespace
}  // namespace batten
