#include <gtest/gtest.h>

#include "batten/trim.hpp"
#include "engine/trim/region.hpp"
#include "tests/engine/surfaces/shapes.hpp"

namespace batten::shapes {
namespace {

Surface trimmed_square(const std::vector<Curve>& loops, TrimRule rule = TrimRule::odd) {
  return trim(batch_of(unit_square()), batch_of(loops), {rule}).surfaces.at(0);
}

std::string refusal(const std::vector<Curve>& loops, TrimRule rule = TrimRule::odd) {
  return error_of([&] { trimmed_square(loops, rule); });
}

TEST(Area, MatchesClosedForms) {
  EXPECT_NEAR(area(sphere(2)), 16 * pi, 1e-7);
  EXPECT_NEAR(area(torus(3, 1)), 12 * pi * pi, 1e-7);
  Surface zone = sphere(1);
  zone.trims = {{polyline({0, 0.5, 1, 0.5, 1, 0.75, 0, 0.75, 0, 0.5})}};
  EXPECT_NEAR(area(zone), 2 * pi * std::sqrt(0.5), 1e-8);
}

TEST(Trim, BothRulesKeepARingAndItsIsland) {
  const Curve hole = circle(0.5, 0.5, 0.3);
  for (const auto rule : {TrimRule::odd, TrimRule::handed}) {
    const Surface surface = trimmed_square(
        {circle(0.5, 0.5, 0.1), circle(0.5, 0.5, 0.5), rule == TrimRule::odd ? hole : reverse(hole)}, rule);
    EXPECT_NEAR(area(surface), pi * (0.25 - 0.09 + 0.01), 1e-9);
    const TrimRegion region(surface);
    for (const double edge : {0.1, 0.3, 0.5}) {
      for (const double turn : evenly({0, 2 * pi}, 17)) {
        const auto keeps = [&](double r) {
          return region.contains(0.5 + r * std::cos(turn), 0.5 + r * std::sin(turn));
        };
        EXPECT_EQ(keeps(edge - 1e-10), edge != 0.3);
        EXPECT_EQ(keeps(edge + 1e-10), edge == 0.3);
      }
    }
    const std::vector<TrimFace> faces = trim_faces(surface);
    ASSERT_EQ(faces.size(), 2U);
    EXPECT_EQ(faces[0].holes.size(), 0U);
    EXPECT_EQ(faces[1].holes.size(), 1U);
  }
}

TEST(Trim, AClockwiseLoopIsAHoleOnlyByHandedness) {
  const Curve clockwise = reverse(circle(0.5, 0.5, 0.25));
  EXPECT_NEAR(area(trimmed_square({clockwise})), pi / 16, 1e-9);
  const Surface plate = trimmed_square({clockwise}, TrimRule::handed);
  EXPECT_NEAR(area(plate), 1 - pi / 16, 1e-9);
  EXPECT_TRUE(TrimRegion(plate).contains(0.1, 0.1));
  EXPECT_FALSE(TrimRegion(plate).contains(0.5, 0.5));
  EXPECT_FALSE(TrimRegion(plate).contains(1.1, 0.5));
}

TEST(Trim, PiecesAreChainedInAnyOrderAndDirection) {
  const Curve parabola{2, 2, {0, 0, 0, 1, 1, 1}, {0.9, 0.5, 0.5, 1.1, 0.1, 0.5}};
  const std::vector<Curve> pieces{polyline({0.5, 0.1, 0.9, 0.5}), polyline({0.5, 0.1, 0.1, 0.5}), parabola};
  const Surface surface = trimmed_square(pieces);
  ASSERT_EQ(surface.trims.size(), 1U);
  EXPECT_NEAR(area(surface), 0.16 + 2.0 / 3 * 0.8 * 0.3, 1e-12);
  EXPECT_SAYS(refusal(pieces, TrimRule::handed), "pieces must run one way");
}

TEST(Trim, ASecondTrimAddsToTheFirst) {
  const Surface plate = trimmed_square({reverse(circle(0.25, 0.5, 0.2))}, TrimRule::handed);
  const SurfaceBatch twice = trim(batch_of(plate), batch_of({circle(0.75, 0.5, 0.1)}));
  EXPECT_NEAR(twice.report.measures.at("area")[0], 1 - 0.05 * pi, 1e-9);
}

TEST(Trim, ARefusalNamesTheLoopAndThePlace) {
  const Curve good = circle(0.8, 0.8, 0.1);
  EXPECT_SAYS(refusal({good, polyline({0.1, 0.1, 0.5, 0.1, 0.25, 0.5})}),
              "loop 1 (from curve 1) is open: curve 1 ends at (0.25, 0.5)");
  EXPECT_SAYS(refusal({good, polyline({0.1, 0.1, 0.5, 0.5, 0.5, 0.1, 0.1, 0.5, 0.1, 0.1})}),
              "loop 1 (from curve 1) crosses or touches itself at (0.3, 0.3)");
  EXPECT_SAYS(refusal({circle(0.35, 0.5, 0.25), circle(0.65, 0.5, 0.25)}),
              "loop 0 (from curve 0) crosses or touches loop 1 (from curve 1) at (0.5, 0.");
  EXPECT_SAYS(refusal({circle(0.3, 0.5, 0.2), circle(0.7, 0.5, 0.2)}), "crosses or touches");
  EXPECT_SAYS(refusal({good, good}), "crosses or touches");
  EXPECT_SAYS(refusal({good, circle(0.1, 0.5, 0.2)}), "loop 1 (from curve 1) leaves the domain");
  EXPECT_SAYS(refusal({polyline({0.2, 0.2, 0.6, 0.6, 0.2, 0.2})}), "encloses no area");
  EXPECT_SAYS(refusal({good, circle(0.8, 0.8, 0.05)}, TrimRule::handed), "disagree on which side is kept");
  EXPECT_SAYS(refusal({{1, 3, {0, 0, 1, 1}, {0, 0, 0, 1, 1, 1}}}), "off the plane z = 0");
  EXPECT_EQ(refusal({{1, 3, {0, 0, 1, 2, 3, 3}, {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0}}}), "");
}

TEST(Trim, ALoopWithinOneSpanIsFound) {
  const Curve knot{3, 2, {0, 0, 0, 0, 1, 1, 1, 1}, {0.3, 0.1, 1, 0.9, 0, 0.9, 0.7, 0.1}};
  EXPECT_SAYS(refusal({knot, polyline({0.7, 0.1, 0.3, 0.1})}), "crosses or touches itself at (0.5, ");
}

TEST(Trim, OnlyTheCurveHasToStayInside) {
  EXPECT_EQ(refusal({circle(0.5, 0.5, 0.4), circle(0.5, 0.5, 0.3999)}), "");
  EXPECT_EQ(refusal({{3, 2, {0, 0, 0, 0, 1, 1, 1, 1}, {0.5, 0.1, 1.5, 1.1, -0.5, 1.1, 0.5, 0.1}}}), "");
}

TEST(Trim, LoopsGoToTheSurfaceOfTheirNameAndOneFailureSinksNoOther) {
  SurfaceBatch surfaces = batch_of(unit_square());
  surfaces.push_back(unit_square());
  surfaces.names = {"lid", "base"};
  CurveBatch loops = batch_of({circle(0.5, 0.5, 0.25), circle(0, 0, 0.25)});
  loops.names = {"base", "lid"};
  const Report report = trim(surfaces, loops).report;
  EXPECT_EQ(report.status, (std::vector{Status::invalid_curve, Status::ok}));
  EXPECT_NEAR(report.measures.at("area")[1], pi / 16, 1e-9);
}

}  // namespace
}  // namespace batten::shapes
