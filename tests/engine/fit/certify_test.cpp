// The certificate must refuse each way of breaking the contract, whatever the search claims.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/fit/certify/certify.hpp"
#include "engine/fit/split/sample_params.hpp"

namespace batten::engine::fit {
namespace {

/// Certifies a Bezier cubic from (0, 0) to (8, 0) with these inner points, against samples on the x axis at
/// tolerance 1.
Certificate certify_arc(std::vector<double> inner, PoolVector<double> params = {0, 1},
                        Against against = Against::samples, double slope = 1) {
  const std::vector<double> points =
      params.size() == 2 ? std::vector<double>{0, 0, 8, 0} : std::vector<double>{0, 0, 4, 0, 8, 0};
  std::vector<double> tangents(points.size(), 1);  // These keep the y axis in the frame.
  tangents[1] = tangents.back() = slope;
  const SampleView view{
      .dim = 2, .count = params.size(), .points = points.data(), .tangents = tangents.data(), .against = against};
  const Curve curve{.degree = 3,
                    .dim = 2,
                    .knots = {0, 0, 0, 0, 1, 1, 1, 1},
                    .control_points = {0, 0, inner[0], inner[1], inner[2], inner[3], 8, 0}};
  Polyline polyline;
  make_polyline(polyline, view, {.tol = 1, .against = against});
  FittedCurve fitted{curve, PaddedColumns(1, params.size())};
  std::ranges::copy(params, fitted.params[0]);
  fitted.params.pad(0, params.size(), params[0], params.back());
  return Certifier(polyline).certify(fitted, 0);
}

// With both inner points at height y, the arc's top is at 3y/4.
// The given tangents are 45 degrees off the chord, which allows the whole quarter.
TEST(Certify, AllowsAQuarterOfTheChordAndNoMore) {
  EXPECT_TRUE(certify_arc({3, 3.99, 5, 3.99}).holds());
  EXPECT_EQ(certify_arc({3, 4.01, 5, 4.01}).faults, std::vector<std::size_t>{0});
}

// A turn of 0.3 allows a tenth of the chord.
TEST(Certify, AllowsAThirdOfTheTurn) {
  EXPECT_TRUE(certify_arc({3, 2.39, 5, 2.39}, {0, 1}, Against::samples, std::tan(0.3)).holds());
  EXPECT_FALSE(certify_arc({3, 2.41, 5, 2.41}, {0, 1}, Against::samples, std::tan(0.3)).holds());
}

TEST(Certify, RefusesALoopWithinTheTolerance) {
  EXPECT_TRUE(certify_arc({7.5, 1, 0.5, 1}).holds());
  EXPECT_TRUE(certify_arc({9, 1, -1, 1}).crosses);
}

TEST(Certify, AllowsOnlyTheToleranceAgainstThePolyline) {
  EXPECT_TRUE(certify_arc({3, 1.33, 5, 1.33}, {0, 1}, Against::polyline).holds());
  EXPECT_FALSE(certify_arc({3, 1.34, 5, 1.34}, {0, 1}, Against::polyline).holds());
}

TEST(Certify, MeasuresTheMiss) {
  EXPECT_NEAR(certify_arc({3, 1.2, 5, 1.2}, {0, 0.5, 1}).max_error, 0.9, 1e-12);
  EXPECT_FALSE(certify_arc({3, 1.34, 5, 1.34}, {0, 0.5, 1}).holds());
}

TEST(Certify, RefusesDoublingBack) { EXPECT_FALSE(certify_arc({17, 0, -9, 0}).holds()); }

TEST(Certify, RefusesSamplesOutOfOrder) { EXPECT_FALSE(certify_arc({3, 0, 5, 0}, {0, 1.5, 1}).holds()); }

TEST(Certify, RefusesWhatIsNotFinite) {
  EXPECT_TRUE(certify_arc({3, std::numeric_limits<double>::quiet_NaN(), 5, 0}).malformed);
}

/// A straight Bezier cubic, and three samples of which the middle one lies `miss` beside it.
struct MissedSample {
  std::vector<double> points;
  FittedCurve fitted{
      {.degree = 3, .dim = 2, .knots = {0, 0, 0, 0, 1, 1, 1, 1}, .control_points = {0, 0, 20, 0, 40, 0, 60, 0}}};
  Certificate certificate;

  explicit MissedSample(double miss) : points{0, 0, 30, miss, 60, 0} {
    Polyline polyline;
    make_polyline(polyline, {.dim = 2, .count = 3, .points = points.data()}, {.tol = 1});
    fitted.params = padded_params(polyline, std::vector<double>{0, 0.5, 1});
    certificate = Certifier(polyline).mend_and_certify(fitted, 0);
  }
};

// The two inner points each have the weight 3/8 in the middle.
TEST(Certify, MendsASmallMissAndLeavesTheEnds) {
  const MissedSample small(1.2);
  ASSERT_TRUE(small.certificate.holds());
  EXPECT_NEAR(small.certificate.max_error, 0.99, 1e-6);
  const std::vector<double> expected{0, 0, 20, 0.28, 40, 0.28, 60, 0};
  for (std::size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(small.fitted.curve.control_points[i], expected[i], i < 2 || i >= 6 ? 0 : 1e-6);
}

TEST(Certify, LeavesALargeMissToTheSearch) {
  const MissedSample large(2);
  EXPECT_EQ(std::ranges::count(large.certificate.faults, 1), 1);
  EXPECT_EQ(large.fitted.curve.control_points[3], 0);
}

}  // namespace
}  // namespace batten::engine::fit
