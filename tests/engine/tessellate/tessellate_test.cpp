#include <gtest/gtest.h>

#include <set>

#include "batten/trim.hpp"
#include "engine/tessellate/tessellate.hpp"
#include "tests/engine/surfaces/shapes.hpp"

namespace batten::shapes {
namespace {

Vec3 corner(const Mesh& mesh, std::uint32_t vertex) { return Vec3::at(&mesh.vertices[3 * std::size_t{vertex}]); }

Vec3 vector_area(const Mesh& mesh, const std::array<std::uint32_t, 3>& t) {
  return 0.5 * cross(corner(mesh, t[1]) - corner(mesh, t[0]), corner(mesh, t[2]) - corner(mesh, t[0]));
}

double mesh_area(const Mesh& mesh) {
  double sum = 0;
  for (const auto& triangle : mesh.triangles) sum += norm(vector_area(mesh, triangle));
  return sum;
}

struct Topology {
  std::vector<Vec3> rim;  ///< The middles of the edges that have one triangle.
  long euler = 0;
};

/// Also expects no edge to be run twice in one direction.
Topology topology_of(const Mesh& mesh) {
  std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (const auto& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) edges.emplace(t[i], t[(i + 1) % 3]);
  }
  EXPECT_EQ(edges.size(), 3 * mesh.triangles.size());
  Topology topology;
  for (const auto& [from, to] : edges) {
    if (!edges.contains({to, from})) topology.rim.push_back(mix(corner(mesh, from), corner(mesh, to), 0.5));
  }
  topology.euler = static_cast<long>(mesh.vertices.size() / 3 + mesh.triangles.size()) -
                   static_cast<long>((edges.size() + topology.rim.size()) / 2);
  return topology;
}

/// The largest `distance` of the triangles' centres and the middles of their edges.
template <class Distance>
double worst_over(const Mesh& mesh, const Distance& distance) {
  double worst = 0;
  for (const auto& t : mesh.triangles) {
    const Vec3 a = corner(mesh, t[0]);
    const Vec3 b = corner(mesh, t[1]);
    const Vec3 c = corner(mesh, t[2]);
    for (const Vec3 p : {mix(a, b, 0.5), mix(b, c, 0.5), mix(c, a, 0.5), 1.0 / 3 * (a + b + c)}) {
      worst = std::max(worst, std::abs(distance(p)));
    }
  }
  return worst;
}

TEST(Tessellate, ASphereIsWatertightAndWithinTheTolerance) {
  for (const double tol : {0.2, 0.02}) {
    const Mesh mesh = tessellate(sphere(1), tol);
    const double worst = worst_over(mesh, [](Vec3 p) { return norm(p) - 1; });
    EXPECT_LE(worst, tol);
    EXPECT_GT(worst, tol / 10) << "the mesh is far finer than it need be";
    const Topology topology = topology_of(mesh);
    EXPECT_TRUE(topology.rim.empty());
    EXPECT_EQ(topology.euler, 2);
    for (const auto& t : mesh.triangles) ASSERT_GT(dot(vector_area(mesh, t), corner(mesh, t[0])), 0);
  }
}

TEST(Tessellate, ATorusClosesAtBothSeams) {
  const Mesh mesh = tessellate(torus(3, 1), 0.1);
  EXPECT_LE(worst_over(mesh, [](Vec3 p) { return std::hypot(std::hypot(p.x, p.y) - 3, p.z) - 1; }), 0.1);
  EXPECT_TRUE(topology_of(mesh).rim.empty());
  EXPECT_EQ(topology_of(mesh).euler, 0);
}

TEST(Tessellate, TheRimFollowsTheLoops) {
  Surface ring = unit_square();
  ring.trims = {{circle(0.5, 0.5, 0.5)}, {circle(0.5, 0.5, 0.3)}, {circle(0.5, 0.5, 0.1)}};
  const Mesh mesh = tessellate(ring, 1e-3);
  const Topology topology = topology_of(mesh);
  EXPECT_EQ(topology.euler, 1);
  for (const Vec3 p : topology.rim) {
    const double r = std::hypot(p.x - 0.5, p.y - 0.5);
    ASSERT_LE(std::min({std::abs(r - 0.5), std::abs(r - 0.3), std::abs(r - 0.1)}), 1e-3);
  }
  EXPECT_NEAR(mesh_area(mesh), 0.17 * pi, 1e-3);
}

TEST(Tessellate, RandomTrimmedSheetsKeepTheirAreaAndTheirHoles) {
  std::mt19937 random(6);
  for (int trial = 0; trial < 6; ++trial) {
    const Surface sheet = with_hole_and_island(random, wavy_sheet(random, 1 + trial % 3, 3, trial % 2 == 0));
    const double exact = area(sheet);
    for (const Mesh& mesh : {tessellate(sheet, 3e-3), tessellate_grid(sheet, 25)}) {
      EXPECT_EQ(topology_of(mesh).euler, 1);
      EXPECT_NEAR(mesh_area(mesh), exact, 0.02 * exact);
    }
  }
}

TEST(Tessellate, LoopsMayRunAlongCellsAndThroughTheirCorners) {
  std::mt19937 random(7);
  int meshed = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<double> points(8 + 2 * (trial % 3));
    for (double& value : points) value = static_cast<double>(random() % 9) / 8;
    points.insert(points.end(), {points[0], points[1]});
    double signed_area = 0;
    for (std::size_t i = 2; i < points.size(); i += 2) {
      signed_area += (points[i - 2] * points[i + 1] - points[i] * points[i - 1]) / 2;
    }
    Surface square = unit_square();
    square.trims = {{polyline(points)}};
    square.trim_rule = TrimRule::handed;
    if (!error_of([&] { return TrimRegion(square); }).empty()) continue;
    ++meshed;
    ASSERT_NEAR(mesh_area(tessellate_grid(square, 5)), signed_area > 0 ? signed_area : 1 + signed_area, 1e-9) << trial;
  }
  EXPECT_GT(meshed, 40);
}

TEST(Tessellate, WhatCannotBeMeshedIsRefused) {
  EXPECT_SAYS(error_of([] { tessellate(sphere(1), 0); }), "not positive");
  EXPECT_SAYS(error_of([] { tessellate(sphere(1), 1e-14); }), "too fine");
  EXPECT_SAYS(error_of([] { tessellate(sphere(1), 1e-8); }), "limit of 4000000 cells");
  EXPECT_SAYS(error_of([] { tessellate_grid(sphere(1), 100'000); }), "limit of 4000000 cells");
  Surface torn = insert_knots(unit_square(), Direction::v, std::vector{0.25, 0.5});
  torn.knots_v[2] = 0.5;
  EXPECT_SAYS(error_of([&] { tessellate(torn, 0.1); }), "torn at v = 0.5");
}

}  // namespace
}  // namespace batten::shapes
