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

TEST(CloudSlice, TooFewPointsAreRefused) { EXPECT_THROW(slice(Mesh{{0, 0, 0, 1, 1, 1}}, {.count = 2}), Error); }

}  // namespace
}  // namespace batten::solids
