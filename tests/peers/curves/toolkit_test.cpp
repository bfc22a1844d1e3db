#include <gtest/gtest.h>
#include <GCPnts_AbscissaPoint.hxx>
#include <GeomAPI_ProjectPointOnCurve.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomLProp_CLProps.hxx>

#include "batten/toolkit.hpp"
#include "tests/engine/curves/sample_curves.hpp"
#include "tests/peers/curves/opencascade_curve.hpp"

namespace batten::test {
namespace {

void expect_same_poles(const Curve& ours, const Geom_BSplineCurve& theirs) {
  ASSERT_EQ(static_cast<int>(ours.size()), theirs.NbPoles());
  const auto converted = opencascade_curve(ours);
  for (int i = 1; i <= theirs.NbPoles(); ++i) {
    EXPECT_LT(converted->Pole(i).Distance(theirs.Pole(i)), 1e-10);
    EXPECT_NEAR(converted->Weight(i), theirs.Weight(i), 1e-10);
  }
}

TEST(ToolkitAgainstOpenCascade, DerivativesAndCurvature) {
  for (const Curve& curve : assorted_curves()) {
    const auto peer = opencascade_curve(curve);
    for (const double share : {0.03, 0.4, 0.77}) {
      const double t = std::lerp(domain(curve).start, domain(curve).end, share);
      const std::vector<double> rows = evaluate(curve, t, 3);
      for (int k = 0; k <= 3; ++k) {
        const gp_XYZ expected = k == 0 ? peer->Value(t).XYZ() : peer->DN(t, k).XYZ();
        EXPECT_LT((gp_XYZ(rows[3 * k], rows[3 * k + 1], rows[3 * k + 2]) - expected).Modulus(), 1e-10);
      }
      EXPECT_NEAR(curvature(curve, t), GeomLProp_CLProps(peer, t, 2, 1e-12).Curvature(), 1e-8);
    }
  }
}

TEST(ToolkitAgainstOpenCascade, KnotsDegreesAndSegments) {
  for (int degree = 1; degree <= 7; ++degree) {
    for (const bool rational : {false, true}) {
      Curve curve = random_curve(degree, Form::clamped, rational);
      const auto peer = opencascade_curve(curve);
      peer->InsertKnot(0.25, degree);
      expect_same_poles(curve = insert_knot(curve, 0.25, degree), *peer);
      peer->IncreaseDegree(degree + 2);
      expect_same_poles(curve = raise_degree(curve, degree + 2), *peer);
      peer->Segment(-0.5, 2.1);
      expect_same_poles(curve = segment(curve, {-0.5, 2.1}), *peer);
      peer->Reverse();
      expect_same_poles(reverse(curve), *peer);
    }
  }
}

TEST(ToolkitAgainstOpenCascade, LengthAndClosestPoint) {
  for (int degree = 2; degree <= 7; ++degree) {
    const Curve curve = random_curve(degree, Form::clamped, degree % 2 == 0);
    const auto peer = opencascade_curve(curve);
    EXPECT_NEAR(length(curve), GCPnts_AbscissaPoint::Length(GeomAdaptor_Curve(peer), 1e-11), 1e-7);
    for (const gp_Pnt& point : {gp_Pnt(0, 0, 0), gp_Pnt(0.4, -0.3, 0.2), gp_Pnt(-2, 1, 3)}) {
      const GeomAPI_ProjectPointOnCurve projection(point, peer);
      double expected = std::min(point.Distance(peer->StartPoint()), point.Distance(peer->EndPoint()));
      if (projection.NbPoints() > 0) expected = std::min(expected, projection.LowerDistance());
      const ClosestPoint closest = closest_point(curve, std::vector{point.X(), point.Y(), point.Z()});
      EXPECT_LE(closest.distance, expected + 1e-12);
      EXPECT_NEAR(point.Distance(peer->Value(closest.t)), closest.distance, 1e-12);
    }
  }
}

}  // namespace
}  // namespace batten::test
