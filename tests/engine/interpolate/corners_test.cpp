#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "batten/interpolate.hpp"

namespace batten {
namespace {

using Notes = std::map<std::string, std::size_t>;

Notes rounded(std::size_t curves) { return {{"a sharp corner was rounded; --corners 60 keeps such corners", curves}}; }

/// Appends `count` points in unit steps that turn by `degrees` at sample `at`, which is given `copies` times.
void add_bend(SampleBatch& samples, int count, int at, double degrees, int copies = 1) {
  const double angle = degrees * std::numbers::pi / 180;
  for (int i = -at; i < count - at; ++i) {
    for (int k = 0; k < (i == 0 ? copies : 1); ++k) {
      samples.points.push_back(i < 0 ? i : i * std::cos(angle));
      samples.points.push_back(i < 0 ? 0 : i * std::sin(angle));
    }
  }
  samples.offsets.push_back(samples.points.size() / 2);
}

TEST(InterpolateCorners, TheNoteCountsTheCurvesThatTurnByMoreThanSixtyDegrees) {
  SampleBatch samples{.dim = 2};
  std::size_t sharp = 0;
  for (int count = 3; count < 40; ++count) {
    for (const int at : {1, count / 2, count - 2}) {
      for (const double degrees : {0, 59, 60, 61, 180}) {
        for (const int copies : {1, 2}) add_bend(samples, count, at, degrees, copies);
        sharp += degrees > 60 ? 2 : 0;
      }
    }
  }
  for (const Params params : {Params::chord, Params::centripetal, Params::uniform}) {
    for (const int degree : {2, 3, 5}) {
      const CurveBatch curves = interpolate(samples, {.degree = degree, .params = params, .closed = Closed::no});
      EXPECT_EQ(curves.report.notes, rounded(sharp));
    }
  }
  EXPECT_EQ(interpolate(samples, {.degree = 1}).report.notes, Notes());
  EXPECT_EQ(interpolate(samples, {.corners = 90}).report.notes, Notes());
}

TEST(InterpolateCorners, TheSeamOfAClosedCurveCanGetTheNote) {
  SampleBatch drop{.dim = 2};
  for (int i = 0; i < 40; ++i) {
    const double angle = std::numbers::pi * i / 40;
    drop.points.insert(drop.points.end(), {std::sin(angle), std::sin(2 * angle) / 2});
  }
  drop.offsets.push_back(40);
  EXPECT_EQ(interpolate(drop, {.closed = Closed::yes}).report.notes, rounded(1));
  EXPECT_EQ(interpolate(drop, {.closed = Closed::no}).report.notes, Notes());
}

TEST(InterpolateCorners, SignalsAndFailedCurvesGetNoNote) {
  const SampleBatch signal{.dim = 1, .points = {0, 1, 0, 2, 0, 3, 0, 4, 1, 5}, .offsets = {0, 10}};
  EXPECT_EQ(interpolate(signal).report.notes, Notes());
  SampleBatch broken{.dim = 2};
  add_bend(broken, 20, 5, 90);
  broken.points.back() = NAN;
  EXPECT_EQ(interpolate(broken).report.notes, Notes());
}

TEST(InterpolateCorners, TheAngleMustBeInRange) {
  SampleBatch samples{.dim = 2};
  add_bend(samples, 9, 4, 90);
  for (const double degrees : {-1.0, 180.5, std::nan("")}) {
    EXPECT_THROW(interpolate(samples, {.corners = degrees}), OptionError);
  }
  EXPECT_EQ(interpolate(samples, {.corners = 180}).control_points, interpolate(samples).control_points);
  EXPECT_EQ(interpolate(samples, {.corners = 0}).knots, interpolate(samples, {.corners = 89}).knots);
}

}  // namespace
}  // namespace batten
