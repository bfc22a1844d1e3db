#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "batten/fit.hpp"
#include "batten/toolkit.hpp"
#include "batten/verify.hpp"
#include "tests/engine/fit/awkward.hpp"

namespace batten {
namespace {

SampleBatch one_curve(int dim, std::vector<double> points) {
  SampleBatch samples;
  samples.dim = dim;
  samples.offsets.push_back(points.size() / dim);
  samples.points = std::move(points);
  return samples;
}

/// An arc of the unit circle, of that many turns.
SampleBatch arc_samples(int count, double turns) {
  std::vector<double> points;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * turns * i / count;
    points.insert(points.end(), {std::cos(angle), std::sin(angle)});
  }
  return one_curve(2, points);
}

SampleBatch awkward_samples(int count) {
  awkward::Generator generator(7);
  SampleBatch samples;
  for (int i = 0; i < count; ++i) generator.add_curve(awkward::Kind(i % awkward::kind_count), {.noise = 1e-2}, samples);
  return samples;
}

TEST(Fit, TakesOneSpanForALine) {
  const Curve curve = fit(one_curve(2, {0, 0, 1, 2, 1.5, 3, 4, 8, 5, 10, 6, 12}), {.tol = 1e-3})[0];
  EXPECT_EQ(curve.size(), 4U);
}

TEST(Fit, NeedsNoMoreSpansForACircleThanTheoryAllows) {
  // A uniform cubic of n spans that interpolates the unit circle misses it by (2 pi / n)^4 / 384.
  const double tol = 1e-4, spans = 2 * std::numbers::pi / std::pow(384 * tol, 0.25);
  const Curve curve = fit(arc_samples(300, 1), {.tol = tol, .effort = Effort::best, .closed = Closed::yes})[0];
  EXPECT_TRUE(curve.closed);
  EXPECT_LE(curve.size() - 3, spans);
}

TEST(Fit, StaysCompactOnAVeryDenseCurve) {
  const SampleBatch samples = arc_samples(100'000, 0.9);
  const CurveBatch result = fit(samples, {.tol = 1e-4});
  EXPECT_TRUE(verify(samples, result, {.tol = 1e-4})[0].holds());
  EXPECT_LE(result[0].size(), 40U);
}

TEST(Fit, SmoothsDenseNoiseBelowTheTolerance) {
  SampleBatch samples = arc_samples(6000, 0.5);
  awkward::Generator generator(1);
  for (double& x : samples.points) x += generator.uniform(-3e-4, 3e-4);
  for (const Effort effort : {Effort::fast, Effort::balanced})
    EXPECT_LE(fit(samples, {.tol = 1e-3, .effort = effort})[0].size(), 30U);
}

// The fourth derivative of such samples is all noise, and would ask for a knot every few samples.
TEST(Fit, DoesNotTakeSmallNoiseForShape) {
  for (const int count : {300, 1000, 5000}) {
    const SampleBatch exact = arc_samples(count, 0.9);
    SampleBatch noisy = exact;
    awkward::Generator generator(count);
    for (double& x : noisy.points) x += generator.uniform(-2e-4, 2e-4);
    for (const Effort effort : {Effort::fast, Effort::balanced}) {
      const FitOptions options{.tol = 1e-3, .effort = effort};
      EXPECT_LE(fit(noisy, options)[0].size(), fit(exact, options)[0].size() * 5 / 2) << count;
    }
  }
}

TEST(Fit, DoesNotSwingBetweenTheSamplesOfARoughSignal) {
  awkward::Generator generator(2);
  SampleBatch samples{.dim = 2};
  for (int count = 4; count < 40; count += 3) {
    for (int i = 0; i < count; ++i) {
      samples.points.insert(samples.points.end(), {generator.uniform(-1, 1), generator.uniform(-1, 1)});
      samples.params.push_back(i);
    }
    samples.offsets.push_back(samples.params.size());
    samples.closed.push_back(count % 2);
  }
  for (const int degree : {3, 5}) {
    const CurveBatch result = fit(samples, {.tol = 1e-4, .degree = degree, .against = Against::params});
    for (const double x : result.control_points) EXPECT_LT(std::abs(x), 100) << degree;
  }
}

TEST(Fit, KeepsParametersThatMeetTheSamplesWithinTheReportedError) {
  const SampleBatch samples = awkward_samples(26);
  const CurveBatch result = fit(samples, {.tol = 1e-2, .keep_params = true});
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Curve curve = result[i];
    for (std::size_t k = samples.offsets[i]; k < samples.offsets[i + 1]; ++k) {
      const std::vector<double> point = evaluate(curve, result.params[k]);
      const double miss = std::hypot(point[0] - samples.points[2 * k], point[1] - samples.points[2 * k + 1]);
      EXPECT_LE(miss, result.report.measures.at("max_error")[i] + 1e-14);
      EXPECT_TRUE(k == samples.offsets[i] || result.params[k] >= result.params[k - 1]);
    }
  }
}

TEST(Fit, LeavesAndArrivesAlongGivenTangents) {
  for (int degree = 2; degree <= 7; ++degree) {
    SampleBatch samples = arc_samples(30, 0.4);
    samples.tangents.assign(60, std::numeric_limits<double>::quiet_NaN());
    samples.tangents[0] = 1;
    samples.tangents[1] = 2;
    samples.tangents[58] = -3;
    samples.tangents[59] = 0;
    const std::vector<double> points = fit(samples, {.tol = 1e-3, .degree = degree})[0].control_points;
    const double* const end = &points[points.size() - 4];
    EXPECT_NEAR(std::atan2(points[3] - points[1], points[2] - points[0]), std::atan2(2, 1), 1e-9) << degree;
    EXPECT_NEAR(std::atan2(end[1] - end[3], end[0] - end[2]), 0, 1e-9) << degree;
  }
}

TEST(Fit, PutsExactCornersOnASquare) {
  const SampleBatch square = one_curve(2, {0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, 0, 1, 0, 0});
  const Curve curve = fit(square, {.tol = 1e-3, .corners = 45})[0];
  ASSERT_EQ(curve.size(), 13U);
  for (std::size_t k = 0; k < 10; ++k)
    EXPECT_EQ(curve.control_points[k / 2 * 6 + k % 2], square.points[k / 2 * 4 + k % 2]);
}

TEST(Fit, GivesACurveTheSameBitsAloneAsInABatch) {
  const SampleBatch samples = awkward_samples(39);
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    const CurveBatch together = fit(samples, {.tol = 1e-2, .effort = effort});
    for (std::size_t i = 0; i < samples.size(); i += effort == Effort::best ? 17 : 2) {
      SampleBatch single =
          one_curve(2, {&samples.points[2 * samples.offsets[i]], samples.points.data() + 2 * samples.offsets[i + 1]});
      single.closed = {samples.closed[i]};
      const Curve alone = fit(single, {.tol = 1e-2, .effort = effort})[0];
      EXPECT_EQ(alone.knots, together[i].knots) << i;
      EXPECT_EQ(alone.control_points, together[i].control_points) << i;
    }
  }
}

TEST(Fit, NeverHasMoreControlPointsAtBestThanAtBalanced) {
  const SampleBatch samples = awkward_samples(13);
  const CurveBatch balanced = fit(samples, {.tol = 1e-2}), best = fit(samples, {.tol = 1e-2, .effort = Effort::best});
  for (std::size_t i = 0; i < samples.size(); ++i) EXPECT_LE(best[i].size(), balanced[i].size()) << i;
  EXPECT_LT(best.control_points.size(), balanced.control_points.size());
}

TEST(Fit, GivesEachBadCurveItsStatusAndGoesOn) {
  const double nan = std::numeric_limits<double>::quiet_NaN(), infinity = std::numeric_limits<double>::infinity();
  SampleBatch samples = one_curve(1, {0, nan, 1, /**/ 0, infinity, /**/ 2, 2, 2, /**/ 1e20, 2e20, /**/ 0, 1});
  samples.offsets = {0, 3, 5, 8, 8, 10, 12};
  const CurveBatch result = fit(samples, {.tol = 1e-3});
  EXPECT_EQ(result.report.status, (std::vector{Status::not_finite, Status::not_finite, Status::too_few_points,
                                               Status::too_few_points, Status::tolerance_unreachable, Status::ok}));
  EXPECT_EQ(result.control_points.size(), 4U);
}

TEST(Fit, RefusesBadOptionsAndLayouts) {
  SampleBatch samples = arc_samples(10, 0.5);
  EXPECT_THROW(fit(samples, {.tol = 0}), OptionError);
  EXPECT_THROW(fit(samples, {.tol = 1, .rel_tol = 1}), OptionError);
  EXPECT_THROW(fit(samples, {.degree = 8}), OptionError);
  EXPECT_THROW(fit(samples, {.against = Against::params}), Error);
  samples.offsets.back() += 1;
  EXPECT_THROW(fit(samples), Error);
}

}  // namespace
}  // namespace batten
