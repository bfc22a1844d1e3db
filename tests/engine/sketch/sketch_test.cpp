#include <gtest/gtest.h>

#include <algorithm>

#include "batten/convert.hpp"
#include "batten/sketch.hpp"
#include "batten/verify.hpp"
#include "engine/core/batches.hpp"
#include "tests/engine/sketch/plates.hpp"

namespace batten {
namespace {

constexpr double plate_tol = 0.05;

TEST(Sketch, FindsTheLinesFilletsAndCornersOfScannedPlates) {
  std::vector<plates::Plate> truth;
  const CurveBatch curves = sketch(plates::scanned_plates(150, 0.2, &truth), {.tol = plate_tol});
  for (std::size_t i = 0; i < truth.size(); ++i) {
    const std::vector<SketchSegment> found = segments(curves, i);
    const auto& corners = truth[i].corners;
    const auto& radii = truth[i].radii;
    ASSERT_EQ(found.size(), 2 * corners.size() - std::ranges::count(radii, 0)) << "plate " << i;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const auto apart = [&](const SketchSegment& segment) {
        return radii[k] > 0 && segment.kind != SegmentKind::arc
                   ? HUGE_VAL
                   : std::abs(plates::Point(segment.start[0], segment.start[1]) - corners[k]);
      };
      const SketchSegment nearest = std::ranges::min(found, {}, apart);
      EXPECT_NEAR(radii[k] > 0 ? nearest.radius : apart(nearest), radii[k], (radii[k] > 0 ? 2 : 0.4) * plate_tol)
          << "plate " << i;
    }
  }
}

TEST(Sketch, GivesEachCurveTheSameBitsInAnyBatch) {
  const SampleBatch samples = plates::scanned_plates(12, 0.5);
  // The lower tolerance is within the noise, which calls for splines.
  for (const double tol : {plate_tol, 0.02}) {
    const CurveBatch all = sketch(samples, {.tol = tol});
    for (std::size_t i = 0; i < all.size(); ++i) {
      const CurveBatch alone = sketch(copy_items(samples, i, i + 1), {.tol = tol}), part = copy_items(all, i, i + 1);
      EXPECT_EQ(alone.control_points, part.control_points);
      EXPECT_EQ(alone.segment_params, part.segment_params);
    }
  }
}

TEST(Sketch, KeepsItsSegmentsWhenTheDegreeIsRaised) {
  const CurveBatch curves = sketch(plates::scanned_plates(1, 0.5), {.tol = plate_tol});
  const std::vector<SketchSegment> before = segments(curves, 0), after = segments(convert(curves, {.degree = 5}), 0);
  ASSERT_EQ(after.size(), before.size());
  for (std::size_t k = 0; k < after.size(); ++k) EXPECT_NEAR(after[k].radius, before[k].radius, 1e-10);
  EXPECT_TRUE(segments(convert(curves, {.simplify = 0.1}), 0).empty());
}

TEST(Sketch, IsJudgedByWhatItsSegmentsClaim) {
  const SampleBatch samples = plates::scanned_plates(1, 0.5);
  const CurveBatch sound = sketch(samples, {.tol = plate_tol});
  const auto breach = [&](const CurveBatch& curves, double tol = plate_tol) {
    return verify(samples, curves, {.tol = tol})[0].breach;
  };
  EXPECT_EQ(breach(sound), Breach::none);
  EXPECT_EQ(breach(sound, 0.01), Breach::miss);

  CurveBatch changed = sound;
  *std::ranges::min_element(changed.weights) *= 1 + 1e-5;
  EXPECT_EQ(breach(changed), Breach::no_curve);
  EXPECT_THROW(segments(changed, 0), Error);
  changed = sound;
  std::ranges::fill(changed.segment_kinds, SegmentKind::line);
  EXPECT_EQ(breach(changed), Breach::no_curve);
  changed = sound;
  changed.segment_params[1] /= 2;
  EXPECT_EQ(breach(changed), Breach::no_curve);
}

/// Two sides of an angle, sampled at steps of 1, up to `gap` from its tip.
SampleBatch blunt_wedge(double half_angle, double gap) {
  SampleBatch samples{.dim = 2};
  for (int k = -20; k < 20; ++k) {
    const plates::Point point = std::polar(gap + (k < 0 ? -k - 1 : k), k < 0 ? -half_angle : half_angle);
    samples.points.insert(samples.points.end(), {point.real(), point.imag()});
  }
  samples.offsets.push_back(40);
  return samples;
}

TEST(Sketch, PutsACornerBetweenTwoSamplesOnlyAsFarAsTheContractAllows) {
  const SampleBatch near = blunt_wedge(0.4, 2), far = blunt_wedge(0.1, 2);
  const CurveBatch sharp = sketch(near, {.tol = 0.01});
  ASSERT_EQ(segments(sharp, 0).size(), 2U);
  EXPECT_NEAR(std::hypot(segments(sharp, 0)[0].end[0], segments(sharp, 0)[0].end[1]), 0, 1e-9);
  EXPECT_TRUE(verify(near, sharp, {.tol = 0.01})[0].holds());
  EXPECT_EQ(verify(near, sharp, {.tol = 0.01, .against = Against::polyline})[0].breach, Breach::stray);
  EXPECT_EQ(segments(sketch(near, {.tol = 0.01, .against = Against::polyline}), 0).size(), 3U);

  EXPECT_EQ(segments(sketch(far, {.tol = 0.01}), 0).size(), 3U);
  CurveBatch too_sharp = sharp;
  const std::vector<double>& ends = far.points;
  too_sharp.control_points = {ends[0], ends[1], 0, 0, ends[78], ends[79]};
  EXPECT_EQ(verify(far, too_sharp, {.tol = 0.01})[0].breach, Breach::stray);
}

TEST(Sketch, MayHaveACornerBetweenTwoSamplesRightAfterOneOnASample) {
  const SampleBatch samples{.dim = 2, .points = {0, 0, 1, 0, 2, 0, 3, 1, 4, 1, 5, 1}, .offsets = {0, 6}};
  const auto breach_with_corner_at = [&](double x) {
    const SampleBatch step{.dim = 2, .points = {0, 0, 2, 0, x, 1, 5, 1}, .offsets = {0, 4}};
    const CurveBatch lines = sketch(step, {.tol = 0.01, .against = Against::polyline, .splines = false});
    return verify(samples, lines, {.tol = 0.01, .against = Against::samples})[0].breach;
  };
  // The chord from (2, 0) to (3, 1) allows a corner 2.84 away.
  EXPECT_EQ(breach_with_corner_at(2), Breach::none);
  EXPECT_EQ(breach_with_corner_at(-0.5), Breach::none);
  EXPECT_EQ(breach_with_corner_at(-0.8), Breach::stray);
}

}  // namespace
}  // namespace batten
