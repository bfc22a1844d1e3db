#include <gtest/gtest.h>

#include "batten/blend.hpp"
#include "tests/engine/surfaces/shapes.hpp"

namespace batten::shapes {
namespace {

/// Figure 1 of Liu et al.
const Curve first_arc{2, 2, {0, 0, 0, 1, 1, 1}, {438, 450, 438, 250, 638, 250}, {1, 1, 2}};
const Curve second_arc{2, 2, {0, 0, 0, 1, 1, 1}, {750, 370, 878, 370, 878, 250}, {1, 1, 2}};

CurveBatch blend_one(const Curve& first, const Curve& second, const BlendOptions& options = {}) {
  return blend(batch_of({first}), batch_of({second}), options);
}

double measure(const CurveBatch& batch, const char* name) { return batch.report.measures.at(name).at(0); }

/// The point and its derivatives by arc length, which agree up to order k just where a joint is G^k.
std::array<Vec3, 4> by_arc_length(const Curve& curve, double t) {
  const std::vector<double> values = evaluate(curve, t, 3);
  std::array<Vec3, 4> d;
  for (int k = 0; k < 4; ++k) {
    const double* row = &values[k * curve.dim];
    d[k] = {row[0], row[1], curve.dim == 3 ? row[2] : 0};
  }
  const double speed = norm(d[1]);
  const Vec3 tangent = unit(d[1]);
  const auto across = [&](Vec3 a) { return a - dot(a, tangent) * tangent; };
  const Vec3 bend = 1 / (speed * speed) * across(d[2]);
  return {d[0], tangent, bend, std::pow(speed, -3) * across(d[3] - 3 * speed * dot(d[2], tangent) * bend)};
}

void expect_joined(const Curve& first, const Curve& result, const Curve& second, int continuity) {
  for (const double t : evenly(domain(first), 9)) {
    ASSERT_LT(norm(by_arc_length(first, t)[0] - by_arc_length(result, t)[0]), 1e-10);
  }
  const auto before = by_arc_length(result, domain(result).end);
  const auto after = by_arc_length(second, domain(second).start);
  for (int k = 0; k <= continuity; ++k) {
    EXPECT_LT(norm(before[k] - after[k]), 1e-8 * (1 + norm(after[k]))) << "order " << k;
  }
}

Curve wavy_curve(std::mt19937& random, int degree, int dim, bool rational, double shift) {
  const Curve curve = iso_curve(wavy_sheet(random, degree, 1, rational, shift), Direction::v, 2);
  Curve result{degree, dim, curve.knots, {}, curve.weights};
  for (std::size_t i = 0; i < curve.control_points.size(); ++i) {
    if (dim == 3 || i % 3 != 1) result.control_points.push_back(curve.control_points[i]);
  }
  return result;
}

TEST(BlendCurves, ThePapersArcsJoinWithG2) {
  const CurveBatch joined = blend_one(first_arc, second_arc, {.method = BlendMethod::liu});
  ASSERT_EQ(joined.report.status[0], Status::ok);
  const Curve result = joined[0];
  expect_joined(first_arc, result, second_arc, 2);
  EXPECT_EQ(result.degree, 3);
  EXPECT_EQ(result.size(), 4U + 3U);
  EXPECT_NEAR(curvature(result, 0.5), 1 / 200.0, 1e-14);
  EXPECT_NEAR(curvature(result, domain(result).end), 120.0 / (128 * 128), 1e-14);
  EXPECT_LT(measure(joined, "tangent_jump"), 1e-13);
  EXPECT_LT(measure(joined, "curvature_jump"), 1e-13);
}

TEST(BlendCurves, NoBetaOnAFineScanHasLessEnergy) {
  for (const bool rational : {true, false}) {
    Curve first = first_arc;
    Curve second = second_arc;
    if (!rational) first.weights = second.weights = {};
    const CurveBatch best = blend_one(first, second, {.method = BlendMethod::liu});
    for (const double step : evenly({-4, 1}, 50)) {
      const CurveBatch other = blend_one(first, second, {.beta = measure(best, "beta") * std::exp(step)});
      EXPECT_GE(measure(other, "energy"), measure(best, "energy") * (1 - 1e-12)) << step;
    }
  }
}

TEST(BlendCurves, AnyDegreesJoinWithAnyContinuity) {
  std::mt19937 random(8);
  for (int trial = 0; trial < 75; ++trial) {
    SCOPED_TRACE(trial);
    const int dim = 2 + trial % 2;
    const int continuity = 1 + trial / 25;
    const Curve first = wavy_curve(random, 1 + trial % 5, dim, trial % 3 == 0, 0);
    const Curve second = wavy_curve(random, 1 + trial / 5 % 5, dim, trial % 4 == 0, uniform(random, 1.3, 2));
    const CurveBatch joined = blend_one(first, second, {.continuity = continuity});
    ASSERT_EQ(joined.report.status[0], Status::ok) << joined.report.reasons.at(0);
    expect_joined(first, joined[0], second, continuity);
  }
}

TEST(BlendCurves, TwoPartsOfALineAreJoinedAtEvenSpeed) {
  const CurveBatch joined = blend_one(polyline({0, 0, 1, 0}), polyline({2, 0, 6, 0}));
  EXPECT_NEAR(measure(joined, "beta"), 0.25, 1e-12);
  EXPECT_NEAR(measure(joined, "energy"), 0, 1e-20);
}

TEST(BlendCurves, ASteepArrivalGetsSpansOnWhichItsBetaIsATrueMinimum) {
  const Curve first = polyline({0, 0, 1, 0});
  const Curve second = polyline({2, -0.5, 3, 0.5});
  const CurveBatch best = blend_one(first, second, {.method = BlendMethod::liu});
  for (const double factor : {0.01, 0.9, 1.1}) {
    const CurveBatch other = blend_one(first, second, {.beta = factor * measure(best, "beta")});
    EXPECT_GT(measure(other, "energy"), measure(best, "energy")) << factor;
  }
}

TEST(BlendCurves, AG1JointReportsItsJumpInCurvature) {
  const CurveBatch joined = blend_one(first_arc, second_arc, {.continuity = 1, .beta = 0.5});
  const Vec3 jump = by_arc_length(joined[0], domain(joined[0]).end)[2] - by_arc_length(second_arc, 0)[2];
  EXPECT_EQ(measure(joined, "beta"), 0.5);
  EXPECT_GT(norm(jump), 1e-4);
  EXPECT_NEAR(measure(joined, "curvature_jump"), norm(jump), 1e-12);
}

TEST(BlendCurves, ABadPairGetsAStatusAndTheRestGoOn) {
  std::mt19937 random(9);
  const Curve line = polyline({0, 0, 1, 0});
  const Curve apart = polyline({2, 1, 3, 1});
  Curve plunging = polyline({2, 1, 2.001, 1});
  plunging.weights = {1, 1e9};
  const Curve standing{2, 2, {0, 0, 0, 1, 1, 1}, {0, 0, 1, 0, 1, 0}};
  const Report report =
      blend(batch_of({line, line, blob(random, {}, 1), standing, line, line}),
            batch_of({polyline({1, 0, 2, 1}), plunging, apart, apart, polyline({2, NAN, 3, 1}), apart}),
            {.method = BlendMethod::liu})
          .report;
  using enum Status;
  ASSERT_EQ(report.status, (std::vector{no_solution, no_solution, invalid_curve, no_solution, not_finite, ok}));
  EXPECT_SAYS(report.reasons.at(0), "already touch");
  EXPECT_SAYS(report.reasons.at(1), "positive weights");
  EXPECT_SAYS(report.reasons.at(2), "closed");
  EXPECT_SAYS(report.reasons.at(3), "zero tangent");
  EXPECT_SAYS(report.reasons.at(4), "the second");
  EXPECT_TRUE(std::isnan(report.measures.at("beta")[0]));
}

TEST(BlendCurves, AFairBlendLetsAPlungingWeightFadeIn) {
  Curve plunging = polyline({2, 1, 2.001, 1});
  plunging.weights = {1, 1e9};
  const CurveBatch joined = blend_one(polyline({0, 0, 1, 0}), plunging);
  ASSERT_EQ(joined.report.status[0], Status::ok);
  EXPECT_NEAR(length(joined[0]), 2.6, 0.15);
  EXPECT_GT(std::ranges::min(joined.weights), 0);
}

TEST(BlendCurves, AGivenBetaNeedsOnlyPositiveWeights) {
  Curve plunging = polyline({2, 1, 2.001, 1});
  plunging.weights = {1, 1000};
  EXPECT_EQ(blend_one(polyline({0, 0, 1, 0}), plunging, {.beta = 1e-4}).report.status[0], Status::ok);
  EXPECT_SAYS(blend_one(polyline({0, 0, 1, 0}), plunging, {.beta = 1}).report.reasons[0], "positive weights");
}

TEST(BlendCurves, BadCallsAreRefused) {
  EXPECT_THROW(blend_one(first_arc, second_arc, {.continuity = 4}), OptionError);
  EXPECT_THROW(blend_one(first_arc, second_arc, {.beta = 0}), OptionError);
  EXPECT_THROW(blend(batch_of({first_arc, first_arc}), batch_of({second_arc})), Error);
  EXPECT_THROW(blend_one(first_arc, {1, 1, {0, 0, 1, 1}, {0, 1}}), Error);
}

TEST(BlendCurves, AFlatCurveMayJoinOneInSpace) {
  const Curve rising{1, 3, {0, 0, 1, 1}, {800, 300, 50, 900, 300, 60}};
  expect_joined(first_arc, blend_one(first_arc, rising)[0], rising, 2);
}

/// Compares the end of `result` in u with the start of `second`, whose normal is turned over if it runs `backward`.
void expect_g2_seam(const Surface& result, const Surface& second, bool backward = false) {
  const auto along = [](const Surface& surface, double u, bool reversed) {
    std::vector<double> v = evenly(domain(surface, Direction::v), 101);
    if (reversed) std::reverse(v.begin(), v.end());
    return evaluate_grid(surface, {&u, 1}, v, {.normals = true, .curvatures = true});
  };
  const SurfaceValues a = along(result, domain(result, Direction::u).end, false);
  const SurfaceValues b = along(second, domain(second, Direction::u).start, backward);
  const double sign = backward ? -1 : 1;
  for (std::size_t i = 0; i < a.mean.size(); ++i) {
    const double bend = std::abs(b.mean[i]) + std::sqrt(std::abs(b.gaussian[i]));
    ASSERT_LT(norm(Vec3::at(&a.points[3 * i]) - Vec3::at(&b.points[3 * i])), 1e-12);
    ASSERT_LT(norm(Vec3::at(&a.normals[3 * i]) - sign * Vec3::at(&b.normals[3 * i])), 1e-8);
    ASSERT_NEAR(a.mean[i], sign * b.mean[i], 1e-8 * bend);
    ASSERT_NEAR(a.gaussian[i], b.gaussian[i], 1e-8 * bend * bend);
  }
}

TEST(BlendSurfaces, TheSeamIsG2WhateverTheKnotsAndDegrees) {
  std::mt19937 random(10);
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const Surface first = wavy_sheet(random, 1 + trial % 4, 2 + trial % 3, trial % 2 == 0);
    const Surface second = wavy_sheet(random, 2 + trial % 3, 2 + trial / 4, trial % 3 == 0, 1.4);
    const SurfaceBatch joined = blend(batch_of(first), batch_of(second));
    ASSERT_EQ(joined.report.status[0], Status::ok) << joined.report.reasons.at(0);
    EXPECT_LT(distance_between(first, joined.surfaces[0]), 1e-12);
    expect_g2_seam(joined.surfaces[0], second);
  }
}

TEST(BlendSurfaces, TheSecondMayRunBackwardAlongTheSeam) {
  std::mt19937 random(11);
  const Surface first = wavy_sheet(random, 3, 3, false);
  Surface second = wavy_sheet(random, 3, 2, false, 1.5);
  for (std::size_t i = 1; i < second.control_points.size(); i += 3) {
    second.control_points[i] = 1 - second.control_points[i];
  }
  expect_g2_seam(blend(batch_of(first), batch_of(second)).surfaces.at(0), second, true);
}

TEST(BlendSurfaces, TwoPipesAreJoinedByARoundReducer) {
  const SurfaceBatch joined = blend(batch_of(revolved(polyline({2, 0, 2, 1}))),
                                    batch_of(revolved(polyline({1, 3, 1, 4}))), {.edge = Direction::v});
  const Surface& reducer = joined.surfaces.at(0);
  const double end = domain(reducer, Direction::v).end;
  const SurfaceValues values =
      evaluate_grid(reducer, evenly({0, 1}, 12), std::vector{(1 + end) / 2, end}, {.curvatures = true});
  const auto radius = [&](std::size_t i) { return std::hypot(values.points[3 * i], values.points[3 * i + 1]); };
  for (std::size_t i = 0; i < values.mean.size(); i += 2) {
    EXPECT_NEAR(radius(i), radius(0), 1e-13);
    EXPECT_NEAR(values.mean[i + 1], -0.5, 1e-11);
    EXPECT_NEAR(values.gaussian[i + 1], 0, 1e-11);
  }
}

TEST(BlendSurfaces, TouchingOrTrimmedPatchesGetAStatus) {
  Surface next = unit_square();
  for (std::size_t i = 0; i < next.control_points.size(); i += 3) next.control_points[i] += 1;
  EXPECT_SAYS(blend(batch_of(unit_square()), batch_of(next)).report.reasons.at(0), "already touch");
  next.trims = {{circle(0.5, 0.5, 0.2)}};
  EXPECT_SAYS(blend(batch_of(unit_square()), batch_of(next)).report.reasons.at(0), "the second: it is trimmed");
}

}  // namespace
}  // namespace batten::shapes
