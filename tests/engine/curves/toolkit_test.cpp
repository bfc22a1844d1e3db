#include <gtest/gtest.h>

#include <numbers>

#include "batten/toolkit.hpp"
#include "engine/geometry/vectors.hpp"
#include "tests/engine/curves/sample_curves.hpp"

namespace batten::test {
namespace {

/// The largest distance, plus the difference in radius, between `piece` and `whole` over the domain of `piece`.
double largest_move(const Curve& piece, const Curve& whole) {
  const Interval range = domain(piece);
  double largest = 0;
  for (int i = 0; i <= 40; ++i) {
    const double t = std::lerp(range.start, range.end, i / 40.0);
    double move = distance(evaluate(piece, t).data(), evaluate(whole, t).data(), piece.dim);
    if (!whole.radii.empty()) move += std::abs(evaluate_radius(piece, t)[0] - evaluate_radius(whole, t)[0]);
    if (!(move <= largest)) largest = move;
    if (std::isnan(move)) break;
  }
  return largest;
}

double inside(const Curve& curve, double share) { return std::lerp(domain(curve).start, domain(curve).end, share); }

TEST(Toolkit, MeasuresACircle) {
  const Curve circle = rational_circle(2.5);
  EXPECT_NEAR(length(circle), 5 * std::numbers::pi, 1e-12);
  EXPECT_NEAR(curvature(circle, 1.3), 0.4, 1e-14);
  EXPECT_NEAR(strain_energy(circle), 0.8 * std::numbers::pi, 1e-12);
  EXPECT_NEAR(rotation_number(circle), 1, 1e-12);
  const ClosestPoint closest = closest_point(circle, std::vector{-3.0, 4.0});
  EXPECT_NEAR(closest.distance, 2.5, 1e-14);
  EXPECT_NEAR(closest.point[0], -1.5, 1e-12);
  EXPECT_NEAR(closest_point(circle, std::vector{0.0, 0.0}).distance, 2.5, 1e-14);
}

TEST(Toolkit, MeasuresAParabolaAndALine) {
  const Curve parabola{2, 2, {0, 0, 0, 1, 1, 1}, {0, 0, 0.5, 0, 1, 1}};
  EXPECT_NEAR(length(parabola), std::sqrt(5.0) / 2 + std::asinh(2.0) / 4, 1e-12);
  EXPECT_NEAR(rotation_number(parabola), std::atan(2.0) / (2 * std::numbers::pi), 1e-12);
  EXPECT_NEAR(strain_energy(parabola), 44 / (15 * std::sqrt(5.0)), 1e-11);
  const Curve line{3, 2, {0, 0, 0, 0, 1, 1, 1, 1}, {0, 0, 0.3, 0.4, 0.6, 0.8, 3, 4}};
  EXPECT_NEAR(length(line), 5, 1e-12);
  EXPECT_NEAR(strain_energy(line), 0, 1e-20);
}

TEST(Toolkit, TakesEitherSideOfACorner) {
  const Curve corner{1, 2, {0, 0, 1, 2, 2}, {0, 0, 1, 0, 1, 1}};
  EXPECT_EQ(evaluate(corner, 1, 1, Side::left), (std::vector<double>{1, 0, 1, 0}));
  EXPECT_EQ(evaluate(corner, 1, 1, Side::right), (std::vector<double>{1, 0, 0, 1}));
}

TEST(Toolkit, RefiningKeepsTheShapeAndThePeriod) {
  for (const Curve& curve : assorted_curves()) {
    const Curve refined = insert_knots(curve, std::vector{inside(curve, 0.9), inside(curve, 0.05)});
    const Curve raised = raise_degree(curve, curve.degree + 2);
    EXPECT_EQ(refined.size(), curve.size() + 2);
    EXPECT_EQ(raised.degree, curve.degree + 2);
    for (const Curve& same : {refined, raised}) {
      EXPECT_LT(largest_move(same, curve), 1e-13);
      EXPECT_EQ(is_periodic(same), curve.closed);
    }
  }
}

TEST(Toolkit, ClampingAndUnclampingUndoEachOther) {
  for (const Curve& curve : assorted_curves()) {
    const Curve clamped = clamp(curve);
    EXPECT_EQ(clamped.knots.front(), domain(curve).start);
    EXPECT_LT(largest_move(clamped, curve), 1e-13);
    const std::span<const double> knots = curve.knots;
    const Curve back =
        unclamp(unclamp(clamped, End::end, knots.last(curve.degree)), End::start, knots.first(curve.degree));
    EXPECT_EQ(back.knots, curve.knots);
    EXPECT_LT(distance(back.control_points.data(), curve.control_points.data(), 3 * curve.size()), 1e-7);
  }
}

TEST(Toolkit, PiecesMakeUpTheCurve) {
  for (const Curve& curve : assorted_curves()) {
    const auto [first, second] = split(curve, inside(curve, 0.37));
    EXPECT_LT(largest_move(first, curve), 1e-13);
    EXPECT_LT(largest_move(join(first, raise_degree(second, curve.degree + 1)), curve), 1e-13);
    const std::vector<Curve> spans = bezier_spans(curve);
    EXPECT_EQ(spans.size(), curve.degree > 1 ? 5U : 6U);
    for (const Curve& span : spans) EXPECT_LT(largest_move(span, curve), 1e-13);
    const auto backward = evaluate(reverse(curve), inside(curve, 0.8));
    EXPECT_LT(distance(backward.data(), evaluate(curve, inside(curve, 0.2)).data(), 3), 1e-13);
  }
}

TEST(Toolkit, RemovesTheKnotsThatWereInserted) {
  for (const Curve& curve : assorted_curves()) {
    if (curve.closed && curve.size() <= 2 * static_cast<std::size_t>(curve.degree)) continue;
    const double t = inside(curve, 0.41);
    const Curve removed = remove_knot(insert_knot(curve, t), t, 1e-11).value_or(rational_circle(1));
    ASSERT_EQ(removed.size(), curve.size());
    EXPECT_LT(largest_move(removed, curve), 1e-11);
    EXPECT_FALSE(remove_knot(curve, curve.knots[curve.degree + 1], 1e-6));
    EXPECT_EQ(simplify(to_bezier(curve), 1e-9).size(), curve.size());
  }
}

TEST(Toolkit, SimplifyingStaysWithinTheBoundItReports) {
  for (const Curve& curve : assorted_curves()) {
    std::vector<double> knots(12);
    for (std::size_t i = 0; i < knots.size(); ++i) knots[i] = inside(curve, (i + 0.3) / 12);
    const Curve rough = move_control_point(insert_knots(curve, knots), 9, std::vector{0.002, 0.0, -0.001});
    double moved = 0;
    const Curve simple = simplify(rough, 0.05, &moved);
    EXPECT_LT(simple.size(), rough.size() - 8);
    EXPECT_LE(largest_move(simple, rough), moved + 1e-13);
    EXPECT_LE(moved, 0.05);
    EXPECT_EQ(is_periodic(simple), curve.closed);
  }
}

TEST(Toolkit, SculptingIsLocalAndKeepsThePeriod) {
  const std::vector target{2.0, -1.0, 0.5};
  for (const Curve& curve : assorted_curves()) {
    const Curve dragged = drag_point(curve, inside(curve, 0.02), target);
    EXPECT_LT(distance(evaluate(dragged, inside(curve, 0.02)).data(), target.data(), 3), 1e-13);
    EXPECT_EQ(is_periodic(dragged), curve.closed);
  }
  const Curve cubic = random_curve(3, Form::clamped, false);
  const Curve moved = move_control_point(cubic, 0, target);
  EXPECT_DOUBLE_EQ(evaluate(moved, inside(cubic, 0))[0], cubic.control_points[0] + 2);
  EXPECT_EQ(evaluate(moved, inside(cubic, 0.6)), evaluate(cubic, inside(cubic, 0.6)));
}

TEST(Toolkit, RefusesBrokenCurves) {
  const auto broken = [](const auto& damage) {
    Curve curve = rational_circle(1);
    damage(curve);
    return curve;
  };
  for (const Curve& curve : {broken([](Curve& c) { c.knots[4] = 0.5; }), broken([](Curve& c) { c.knots.pop_back(); }),
                             broken([](Curve& c) { c.weights[1] = 0; }), broken([](Curve& c) { c.degree = 0; }),
                             broken([](Curve& c) { c.control_points[3] = std::nan(""); }), Curve()}) {
    EXPECT_THROW(length(curve), Error);
    EXPECT_THROW(insert_knot(curve, 0.5), Error);
  }
}

TEST(Toolkit, RefusesBadArguments) {
  const Curve circle = rational_circle(1);
  EXPECT_THROW(insert_knot(circle, 5), Error);
  EXPECT_THROW(insert_knot(circle, 1, 2), Error);
  EXPECT_THROW(remove_knot(circle, 0.5, 1), Error);
  EXPECT_THROW(split(circle, 0), Error);
  EXPECT_THROW(raise_degree(circle, 1), Error);
  EXPECT_THROW(join(circle, rational_circle(2), 0.5), Error);
  EXPECT_THROW(closest_point(circle, std::vector{1.0}), Error);
  EXPECT_THROW(move_control_point(circle, 9, std::vector{1.0, 1.0}), Error);
}

}  // namespace
}  // namespace batten::test
