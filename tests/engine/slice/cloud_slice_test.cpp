#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "tests/engine/slice/solids.hpp"

namespace batten::solids {
namespace {

using Patch = std::function<std::array<double, 3>(double, double)>;

/// Points at random places of a patch over the unit square, with Gaussian noise.
Mesh scatter(const Patch& patch, int count, double noise, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  Mesh cloud;
  for (int i = 0; i < count; ++i) {
    const double u = uniform(random);
    for (const double value : patch(u, uniform(random))) cloud.vertices.push_back(value + noise * normal(random));
  }
  return cloud;
}

std::array<double, 3> on_cone(double u, double v) {
  return {(1 + v) * std::cos(turn * u), (1 + v) * std::sin(turn * u), v};
}

/// Expects an ordered arc of a circle about z.
void expect_arc(const SampleBatch& curves, std::size_t i, double radius, double tolerance, double share = 1) {
  EXPECT_EQ(curves.closed[i], share == 1 ? 1 : 0);
  EXPECT_NEAR(length_of(curves, i) / (share * turn * radius), 1, 0.03);
  for (std::size_t k = curves.offsets[i]; k < curves.offsets[i + 1]; ++k) {
    ASSERT_NEAR(std::hypot(curves.points[3 * k], curves.points[3 * k + 1]), radius, tolerance);
    ASSERT_EQ(curves.points[3 * k + 2], curves.report.measures.at("height")[i]);
  }
}

TEST(CloudSlice, ASlantedWallDoesNotSmearAcrossTheSlab) {
  const auto curves = slice(scatter(on_cone, 8000, 0), {.axis = Axis::z, .at = {0.25, 0.75}, .thickness = 0.3});
  ASSERT_EQ(curves.size(), 2U);
  expect_arc(curves, 0, 1.25, 0.003);
  expect_arc(curves, 1, 1.75, 0.003);
}

TEST(CloudSlice, NoiseAsLargeAsTheSpacingIsAveragedOut) {
  const auto curves = slice(scatter(on_cone, 20'000, 0.025), {.axis = Axis::z, .count = 1});
  ASSERT_EQ(curves.size(), 1U);
  expect_arc(curves, 0, 1.5, 0.025);
}

TEST(CloudSlice, TheWallsOfAPipeStayApartAmongStrayPoints) {
  const auto pipe = [](double u, double v) {
    const double radius = u < 0.5 ? 1 : 1.2;
    return std::array{radius * std::cos(2 * turn * u), radius * std::sin(2 * turn * u), v};
  };
  Mesh cloud = scatter(pipe, 12'000, 0.002);
  const Mesh strays = scatter([](double, double) { return std::array{0.0, 0.0, 0.5}; }, 100, 1);
  cloud.vertices.insert(cloud.vertices.end(), strays.vertices.begin(), strays.vertices.end());
  const auto curves = slice(cloud, {.axis = Axis::z, .at = {0.3, 0.6}});
  ASSERT_EQ(curves.size(), 4U);
  for (std::size_t i = 0; i < 4; ++i) expect_arc(curves, i, i % 2 == 0 ? 1.2 : 1, 0.02);
}

TEST(CloudSlice, AOneSidedScanStaysOpen) {
  const Mesh cloud = scatter([](double u, double v) { return on_cone(u / 2, v); }, 5000, 0.001);
  const auto curves = slice(cloud, {.axis = Axis::z, .count = 1});
  ASSERT_EQ(curves.size(), 1U);
  expect_arc(curves, 0, 1.5, 0.005, 0.5);
}

TEST(CloudSlice, PlanesMayLieBetweenTheLinesOfAScanner) {
  const Mesh cloud = scatter([](double u, double v) { return on_cone(u, std::floor(v * 11) / 10); }, 11'000, 0);
  const auto curves = slice(cloud, {.axis = Axis::z, .at = {0.25, 0.5}});
  ASSERT_EQ(curves.size(), 2U);
  expect_arc(curves, 0, 1.25, 0.01);
  expect_arc(curves, 1, 1.5, 0.01);
}

TEST(CloudSlice, AFlatProfileIsOrdered) {
  Mesh cloud = scatter([](double u, double) { return on_cone(u, 0); }, 1500, 0.005);
  for (std::size_t i = 2; i < cloud.vertices.size(); i += 3) cloud.vertices[i] = 4;
  const auto curves = slice(cloud, {.axis = Axis::z, .count = 3});
  ASSERT_EQ(curves.size(), 1U);
  expect_arc(curves, 0, 1, 0.012);
}

TEST(CloudSlice, CornersDoNotBreakTheLoop) {
  const auto box = [](double u, double v) {
    const double reach = std::max(std::abs(std::cos(turn * u)), std::abs(std::sin(turn * u)));
    return std::array{std::cos(turn * u) / reach, std::sin(turn * u) / reach, v};
  };
  const auto curves = slice(scatter(box, 8000, 0.001), {.axis = Axis::z, .count = 8});
  ASSERT_EQ(curves.closed, Flags(8, 1));
  for (std::size_t i = 0; i < 8; ++i) EXPECT_NEAR(length_of(curves, i), 7.9, 0.1);
}

TEST(CloudSlice, RepeatedAndNonFinitePointsChangeNothing) {
  const Mesh cloud = scatter(on_cone, 2000, 0.001);
  Mesh twice{{NAN, 0, 0}};
  for (int i = 0; i < 2; ++i) twice.vertices.insert(twice.vertices.end(), cloud.vertices.begin(), cloud.vertices.end());
  EXPECT_EQ(slice(twice, {.count = 2}).points, slice(cloud, {.count = 2}).points);
}

using Warnings = std::map<std::string, std::size_t>;

Mesh joined(Mesh cloud, const Mesh& more) {
  cloud.vertices.insert(cloud.vertices.end(), more.vertices.begin(), more.vertices.end());
  return cloud;
}

Mesh clump(std::array<double, 3> centre, int count, double spread, unsigned seed = 2) {
  return scatter([&](double, double) { return centre; }, count, spread, seed);
}

/// Expects that exactly the `strays` are left out.
void expect_ignored(const Mesh& cloud, const Mesh& strays) {
  const SliceOptions options{.axis = Axis::z, .count = 5};
  const Mesh both = joined(cloud, strays);
  const auto curves = slice(both, options);
  const std::size_t count = strays.vertices.size() / 3;
  const std::string message = std::to_string(count) + " of " + std::to_string(both.vertices.size() / 3) + " points " +
                              (count == 1 ? "was" : "were") + " left out as stray";
  EXPECT_EQ(curves.report.warnings, (Warnings{{message, 0}}));
  EXPECT_TRUE(curves.points == slice(cloud, options).points);
}

void expect_no_strays(const Mesh& cloud) {
  for (const auto& entry : slice(cloud, {.axis = Axis::z, .count = 9}).report.warnings) {
    EXPECT_EQ(entry.first.find("stray"), std::string::npos) << entry.first;
  }
}

TEST(CloudStrays, FarPointsAndClumpsChangeNothing) {
  const Mesh cone = scatter(on_cone, 8000, 0.002);
  expect_ignored(cone, clump({0, 0, 1000}, 1, 0));
  expect_ignored(cone, clump({0, 0, -3e38}, 1, 0));
  expect_ignored(cone, clump({0, 0, 9}, 300, 0));
  expect_ignored(cone, clump({0, 0, 0}, 400, 100));
  for (const int count : {3, 20, 150}) {
    expect_ignored(cone, joined(clump({0, 0, 0.5}, count, 0.03), clump({1, 1, 4}, count, 0.03, 3)));
  }
  expect_ignored(scatter(on_cone, 100, 0), clump({0, 0, 50}, 2, 5));
}

TEST(CloudStrays, PointsNearTheSurfaceChangeNothing) {
  const auto hovering = [](double u, double v) {
    auto point = on_cone(u, 0.2 + 0.6 * v);
    point[2] += 0.15;
    return point;
  };
  expect_ignored(scatter(on_cone, 12'000, 0.002), scatter(hovering, 30, 0, 2));
}

TEST(CloudStrays, AFlatProfileStaysFlat) {
  Mesh ring = scatter([](double u, double) { return on_cone(u, 0); }, 1500, 0.002);
  for (std::size_t i = 2; i < ring.vertices.size(); i += 3) ring.vertices[i] = 4;
  expect_ignored(ring, clump({0, 0, 5}, 60, 2));
  Mesh inside = clump({0, 0, 4}, 40, 0.2);
  for (std::size_t i = 2; i < inside.vertices.size(); i += 3) inside.vertices[i] = 4;
  expect_ignored(ring, inside);
  expect_ignored(ring, Mesh{{1, 0, 4.001}});
}

TEST(CloudStrays, ScatteredPointsLeaveTheSectionsInPlace) {
  const auto curves =
      slice(joined(scatter(on_cone, 12'000, 0.002), clump({0, 0, 0.5}, 600, 1.5)), {.axis = Axis::z, .count = 5});
  ASSERT_EQ(curves.size(), 5U);
  for (std::size_t i = 0; i < 5; ++i) expect_arc(curves, i, 1 + curves.report.measures.at("height")[i], 0.015);
  EXPECT_EQ(curves.report.warnings.size(), 1U);
}

TEST(CloudStrays, ScatteredPointsLeaveScannerLinesInPlace) {
  const Mesh lines = scatter([](double u, double v) { return on_cone(u, std::floor(v * 11) / 10); }, 11'000, 0);
  const auto curves = slice(joined(lines, clump({0, 0, 0.5}, 550, 1.5)), {.axis = Axis::z, .count = 5});
  ASSERT_EQ(curves.size(), 5U);
  for (std::size_t i = 0; i < 5; ++i) {
    // A stray within about one line's distance of the rim may be kept, and shifts the planes.
    const double height = curves.report.measures.at("height")[i];
    EXPECT_NEAR(height, 0.1 + 0.2 * static_cast<double>(i), 0.1);
    expect_arc(curves, i, 1 + height, 0.02);
  }
}

TEST(CloudStrays, CleanCloudsHaveNone) {
  expect_no_strays(scatter(on_cone, 20'000, 0.025));
  expect_no_strays(scatter([](double u, double v) { return on_cone(u, v * v * v); }, 10'000, 0.001));
  expect_no_strays(scatter([](double u, double v) { return on_cone(u, std::floor(v * 11) / 10); }, 11'000, 0));
  const Mesh cone = scatter(on_cone, 10'000, 0.001);
  expect_no_strays(joined(cone, scatter([](double u, double v) { return on_cone(u, 1 + v); }, 400, 0.001, 2)));
  expect_no_strays(joined(cone, scatter([](double u, double v) { return std::array{u / 3, 0.0, 3 + v / 3}; }, 100, 0)));
  for (const int count : {60, 100, 300}) expect_no_strays(scatter(on_cone, count, 0));
}

TEST(SliceReport, PlanesWithoutACurveAreListed) {
  Mesh cube;
  add_cube(cube);
  EXPECT_EQ(slice(cube, {.count = 3}).report.warnings, Warnings());
  EXPECT_EQ(slice(cube, {.at = {0.5, 2}}).report.warnings,
            (Warnings{{"1 of 2 planes gives no curve, at the height 2", 0}}));
  EXPECT_EQ(slice(cube, {.at = {-1.5, 0.5, 2, 3, 4, 5, 6, 7}}).report.warnings,
            (Warnings{{"7 of 8 planes give no curve, at the heights -1.5, 2, 3, 4, 5 and 2 more", 0}}));
  const MeshBatch batch{.meshes = {cube, scatter(on_cone, 3000, 0)}, .names = {"cube", "cone"}};
  EXPECT_EQ(slice(batch, {.axis = Axis::z, .at = {0.5, 2}}).report.warnings,
            (Warnings{{"cone: 1 of 2 planes gives no curve, at the height 2", 0},
                      {"cube: 1 of 2 planes gives no curve, at the height 2", 0}}));
}

TEST(SliceReport, OnlyTheSectionsOfAMeshArePolylines) {
  Mesh cube;
  add_cube(cube);
  const Mesh cone = scatter(on_cone, 3000, 0);
  const SliceOptions options{.axis = Axis::z, .count = 1};
  EXPECT_TRUE(slice(cone, options).against.empty());
  EXPECT_EQ(slice(cube, options).against, std::vector{Against::polyline});
  EXPECT_EQ(slice(MeshBatch{.meshes = {cone, cube, cone}}, options).against,
            (std::vector{Against::samples, Against::polyline, Against::samples}));
}

TEST(CloudSlice, TooFewPointsAreRefused) { EXPECT_THROW(slice(Mesh{{0, 0, 0, 1, 1, 1}}, {.count = 2}), Error); }

}  // namespace
}  // namespace batten::solids
