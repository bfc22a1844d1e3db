#include <gtest/gtest.h>

#include "tests/engine/surfaces/shapes.hpp"

namespace batten::shapes {
namespace {

constexpr SurfaceQuery everything{.derivatives = 2, .normals = true, .curvatures = true};

TEST(SurfaceEvaluation, ASphereHasItsNormalsAndCurvaturesAtThePolesToo) {
  const std::vector<double> params = evenly({0, 1}, 13);
  const SurfaceValues values = evaluate_grid(sphere(2), params, params, everything);
  for (std::size_t i = 0; i < values.mean.size(); ++i) {
    const double allowed = i % 13 % 12 == 0 ? 1e-6 : 1e-13;
    const Vec3 point = Vec3::at(&values.points[3 * i]);
    EXPECT_NEAR(norm(point), 2, 1e-14);
    EXPECT_LT(norm(Vec3::at(&values.normals[3 * i]) - 0.5 * point), allowed);
    EXPECT_NEAR(values.gaussian[i], 0.25, allowed);
    EXPECT_NEAR(values.mean[i], -0.5, allowed);
  }
}

TEST(SurfaceEvaluation, ATorusHasItsCurvatures) {
  const SurfaceValues values = evaluate_grid(torus(3, 1), evenly({0, 1}, 7), evenly({0, 1}, 19), everything);
  for (std::size_t i = 0; i < values.mean.size(); ++i) {
    const double distance = std::hypot(values.points[3 * i], values.points[3 * i + 1]);
    const double round_axis = (distance - 3) / distance;
    EXPECT_NEAR(values.gaussian[i], round_axis, 1e-12);
    EXPECT_NEAR(values.mean[i], -(1 + round_axis) / 2, 1e-12);
  }
}

TEST(SurfaceEvaluation, AGridInAnyOrderEqualsScatteredPoints) {
  std::mt19937 random(1);
  for (const bool rational : {false, true}) {
    const Surface surface = wavy_sheet(random, 3, 4, rational);
    std::vector<double> u = evenly(domain(surface, Direction::u), 11);
    std::vector<double> v = evenly(domain(surface, Direction::v), 131);
    std::shuffle(u.begin(), u.end(), random);
    std::shuffle(v.begin(), v.end(), random);
    std::vector<double> pairs;
    for (const double at_u : u) {
      for (const double at_v : v) pairs.insert(pairs.end(), {at_u, at_v});
    }
    const SurfaceValues grid = evaluate_grid(surface, u, v, everything);
    const SurfaceValues scattered = evaluate(surface, pairs, everything);
    EXPECT_EQ(grid.points, scattered.points);
    EXPECT_EQ(grid.duv, scattered.duv);
    EXPECT_EQ(grid.normals, scattered.normals);
    EXPECT_EQ(grid.mean, scattered.mean);
  }
}

TEST(SurfaceEvaluation, CurvatureKeepsItsDigitsFarFromTheOrigin) {
  Surface far = torus(3, 1);
  for (double& value : far.control_points) value += 5'000'000;
  const double at[] = {0.1, 0.0};
  EXPECT_NEAR(evaluate(far, at, everything).gaussian[0], 0.25, 1e-13);
}

TEST(SurfaceEvaluation, ASurfaceWithNoAreaHasNoNormal) {
  Surface line = unit_square();
  line.control_points = {0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0};
  const double at[] = {0.5, 0.5};
  EXPECT_TRUE(std::isnan(evaluate(line, at, everything).normals[0]));
}

TEST(SurfaceEvaluation, BadArgumentsAreNamed) {
  EXPECT_SAYS(error_of([] { evaluate(unit_square(), std::vector{0.5}); }), "not pairs");
  EXPECT_SAYS(error_of([] { evaluate(unit_square(), std::vector{0.5, std::nan("")}); }), "parameter nan");
  EXPECT_SAYS(error_of([] { evaluate(unit_square(), {}, {.derivatives = 3}); }), "order 0 to 2");
  EXPECT_TRUE(evaluate_grid(unit_square(), {}, evenly({0, 1}, 3)).points.empty());
}

TEST(SurfaceValidation, EachFaultIsNamed) {
  const auto fault = [](void (*spoil)(Surface&)) {
    Surface surface = sphere(1);
    spoil(surface);
    return error_of([&] { validate(surface); });
  };
  EXPECT_EQ(fault([](Surface&) {}), "");
  EXPECT_SAYS(fault([](Surface& s) { s.knots_v[3] = 0.9; }), "in v");
  EXPECT_SAYS(fault([](Surface& s) { s.knots_u.pop_back(); }), "in u");
  EXPECT_SAYS(fault([](Surface& s) { s.control_points.pop_back(); }), "a net of 9 by 5");
  EXPECT_SAYS(fault([](Surface& s) { s.control_points[7] = HUGE_VAL; }), "not finite");
  EXPECT_SAYS(fault([](Surface& s) { s.weights[7] = 0; }), "weight");
}

}  // namespace
}  // namespace batten::shapes
