#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tests/engine/slice/solids.hpp"

namespace batten::solids {
namespace {

Mesh cube() {
  Mesh mesh;
  add_cube(mesh);
  return mesh;
}

SampleBatch cut_at(const Mesh& mesh, double z) { return slice(mesh, {.axis = Axis::z, .at = {z}}); }

TEST(MeshSlice, TorusGivesTwoCirclesOnEachPlaneLongestFirst) {
  const auto curves = slice(torus(120, 60), {.axis = Axis::z, .count = 5});
  ASSERT_EQ(curves.closed, Flags(10, 1));
  EXPECT_EQ(curves.names[3], "plane1_1");
  for (std::size_t i = 0; i < 10; ++i) {
    const double z = -0.8 + 0.4 * curves.report.measures.at("plane")[i];
    EXPECT_NEAR(curves.report.measures.at("height")[i], z, 1e-15);
    EXPECT_EQ(curves.points[3 * curves.offsets[i] + 2], curves.report.measures.at("height")[i]);
    EXPECT_NEAR(length_of(curves, i), turn * (3 + (i % 2 == 0 ? 1 : -1) * std::sqrt(1 - z * z)), 0.02);
    EXPECT_GT(curves.points[3 * curves.offsets[i] + 4], 0) << "starts on +x and runs anticlockwise";
  }
}

TEST(MeshSlice, WeldingOrderWindingAndRepeatedTrianglesDoNotMatter) {
  const Mesh mesh = torus(24, 12);
  Mesh soup = unwelded(mesh);
  std::mt19937 random(1);
  for (std::size_t i = 0; i < 100; ++i) soup.triangles.push_back(soup.triangles[5 * i]);
  std::shuffle(soup.triangles.begin(), soup.triangles.end(), random);
  for (auto& corners : soup.triangles) std::shuffle(corners.begin(), corners.end(), random);
  const SliceOptions options{.normal = {0.1, 0.2, 1}, .count = 20};
  EXPECT_EQ(slice(soup, options).points, slice(mesh, options).points);
}

TEST(MeshSlice, CracksFromRoundingClose) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 8; ++trial) {
    Mesh soup = unwelded(torus(24, 12));
    for (double& value : soup.vertices) value += std::uniform_real_distribution(-1e-6, 1e-6)(random);
    const auto curves = slice(soup, {.axis = Axis::z, .count = 7});
    ASSERT_EQ(curves.closed, Flags(14, 1));
    EXPECT_NEAR(length_of(curves, 6), 48 * 4 * std::sin(turn / 48), 1e-3) << "the plane along a ring of edges";
  }
}

TEST(MeshSlice, PlanesThroughTheTopAndBottomFacesGiveTheirOutlines) {
  const auto curves = slice(cube(), {.axis = Axis::z, .at = {1, 0, 2}});
  EXPECT_EQ(curves.closed, Flags(2, 1));
  EXPECT_EQ(curves.points,
            (std::vector<double>{1, 1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1}));
}

TEST(MeshSlice, VerticesOnThePlaneAppearOnce) {
  const Mesh octahedron{{1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1},
                        {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {1, 0, 5}, {2, 1, 5}, {3, 2, 5}, {0, 3, 5}}};
  const auto curves = slice(octahedron, {.axis = Axis::z, .at = {-1, 0, 1}});
  EXPECT_EQ(curves.points, (std::vector<double>{1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0})) << "the tips give no curve";
}

TEST(MeshSlice, EveryPlaneThroughAVertexOfAClosedMeshGivesOnlyLoops) {
  const Mesh mesh = torus(16, 8);
  SliceOptions options{.axis = Axis::x};
  for (std::size_t i = 0; i < mesh.vertices.size(); i += 3) options.at.push_back(mesh.vertices[i]);
  const auto curves = slice(mesh, options);
  EXPECT_GT(curves.size(), 30U);
  EXPECT_EQ(curves.closed, Flags(curves.size(), 1));
}

TEST(MeshSlice, ARidgeThatTouchesThePlaneGivesNoCurve) {
  const Mesh wedge{{0, -1, 0, 0, 1, 0, 0, 0, 1, 2, -1, 0, 2, 1, 0, 2, 0, 1},
                   {{0, 1, 2}, {3, 5, 4}, {0, 2, 5}, {0, 5, 3}, {1, 4, 5}, {1, 5, 2}}};
  EXPECT_EQ(slice(wedge, {.axis = Axis::z, .at = {0.5, 1}}).size(), 1U);
}

TEST(MeshSlice, AHoleOpensTheCurveUnlessTheGapBridgesIt) {
  Mesh mesh = cube();
  mesh.triangles.erase(mesh.triangles.begin());
  const auto open = cut_at(mesh, 0.5);
  ASSERT_EQ(open.closed, Flags{0});
  EXPECT_DOUBLE_EQ(length_of(open, 0), 3.5);
  const auto bridged = slice(mesh, {.axis = Axis::z, .count = 1, .gap = 0.6});
  ASSERT_EQ(bridged.closed, Flags{1});
  EXPECT_DOUBLE_EQ(length_of(bridged, 0), 4);
}

TEST(MeshSlice, NonManifoldEdgesLeaveLoopsWholeInAnyOrder) {
  Mesh mesh = cube();
  add_cube(mesh, 1, 1);
  mesh.vertices.insert(mesh.vertices.end(), {-2, 0, 0, -2, 0, 1});
  add_quad(mesh, 0, 4, 17, 16);
  std::mt19937 random(3);
  for (int round = 0; round < 20; ++round) {
    std::shuffle(mesh.triangles.begin(), mesh.triangles.end(), random);
    const auto curves = cut_at(mesh, 0.5);
    ASSERT_EQ(curves.closed, (Flags{1, 1, 0}));
    EXPECT_DOUBLE_EQ(length_of(curves, 1), 4);
    EXPECT_DOUBLE_EQ(length_of(curves, 2), 2);
  }
}

TEST(MeshSlice, ASlantedPlaneCutsACubeInAHexagon) {
  const auto curves = slice(cube(), {.normal = {2, 2, 2}, .count = 1});
  ASSERT_EQ(curves.closed, Flags{1});
  EXPECT_NEAR(length_of(curves, 0), 3 * std::sqrt(2), 1e-14);
}

TEST(MeshSlice, StepCutsTheMiddleOfEachLayer) {
  EXPECT_EQ(slice(cube(), {.step = 0.375}).report.measures.at("height"), (std::vector{0.1875, 0.5625, 0.9375}));
  EXPECT_EQ(slice(cube(), {.step = 7}).report.measures.at("height"), std::vector{0.5});
}

TEST(MeshSlice, LongestKeepsOneCurveOfEachPlane) {
  const auto curves = slice(torus(60, 12), {.axis = Axis::z, .count = 1, .longest = true});
  ASSERT_EQ(curves.size(), 1U);
  EXPECT_NEAR(length_of(curves, 0), 4 * turn, 0.02);
}

TEST(MeshSlice, UnusedAndNonFiniteVerticesAreLeftOut) {
  Mesh mesh = cube();
  mesh.vertices.insert(mesh.vertices.end(), {NAN, 0, 0.7, 50, 50, 50});
  mesh.triangles.push_back({0, 8, 7});
  EXPECT_EQ(slice(mesh, {.count = 3}).points, slice(cube(), {.count = 3}).points);
}

TEST(MeshSlice, SeveralMeshesLendTheirNames) {
  EXPECT_EQ(slice(MeshBatch{{cube(), cube()}, {"lid", ""}}, {.count = 1}).names,
            (std::vector<std::string>{"lid_plane0_0", "mesh1_plane0_0"}));
}

TEST(MeshSlice, BadOptionsAndMeshesAreRefused) {
  const std::vector<SliceOptions> bad = {{},
                                         {.count = 0},
                                         {.count = 2, .step = 1},
                                         {.step = -1},
                                         {.step = 1e-12},
                                         {.at = {NAN}},
                                         {.normal = {0, 0, 0}, .count = 1},
                                         {.normal = {0, 1}, .count = 1},
                                         {.axis = Axis::x, .normal = {0, 0, 1}, .count = 1}};
  for (const auto& options : bad) EXPECT_THROW(slice(cube(), options), OptionError);
  EXPECT_THROW(cut_at(cube(), 9), Error);
  EXPECT_THROW(cut_at(Mesh{}, 0), Error);
  EXPECT_THROW(cut_at(Mesh{{0, 0, 0}, {{0, 0, 1}}}, 0), Error);
}

}  // namespace
}  // namespace batten::solids
