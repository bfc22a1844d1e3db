#include <gtest/gtest.h>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepClass_FaceClassifier.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <GeomLProp_SLProps.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Wire.hxx>

#include "batten/trim.hpp"
#include "tests/engine/surfaces/shapes.hpp"
#include "tests/peers/surfaces/opencascade_surface.hpp"

namespace batten::shapes {
namespace {

void expect_same_vector(const std::vector<double>& ours, std::size_t i, const gp_XYZ& theirs) {
  const Vec3 expected{theirs.X(), theirs.Y(), theirs.Z()};
  ASSERT_LT(norm(Vec3::at(&ours[3 * i]) - expected), 1e-10 * (1 + norm(expected)));
}

std::vector<double> random_params(std::mt19937& random, const Surface& surface, int count) {
  std::vector<double> params;
  for (int i = 0; i < 2 * count; ++i) {
    const Interval range = domain(surface, i % 2 == 0 ? Direction::u : Direction::v);
    params.push_back(uniform(random, range.start, range.end));
  }
  return params;
}

Handle(Geom2d_BSplineCurve) plane_curve(const Curve& curve) {
  TColgp_Array1OfPnt2d poles(1, static_cast<int>(curve.size()));
  TColStd_Array1OfReal weights(1, poles.Size());
  for (int i = 0; i < poles.Size(); ++i) {
    poles(i + 1) = gp_Pnt2d(curve.control_points[2 * i], curve.control_points[2 * i + 1]);
    weights(i + 1) = curve.weights.empty() ? 1 : curve.weights[i];
  }
  const DistinctKnots knots(curve.knots);
  return new Geom2d_BSplineCurve(poles, weights, knots.values, knots.repeats, curve.degree);
}

/// The face to the left of `loops`, with an edge for each span.
TopoDS_Face face_within(const Handle(Geom_BSplineSurface) & surface, const std::vector<TrimLoop>& loops) {
  const BRep_Builder builder;
  TopoDS_Face face;
  builder.MakeFace(face, surface, 1e-9);
  for (const TrimLoop& loop : loops) {
    TopoDS_Wire wire;
    builder.MakeWire(wire);
    for (const Curve& span : bezier_spans(loop.at(0))) {
      builder.Add(wire, BRepBuilderAPI_MakeEdge(plane_curve(span), surface).Edge());
    }
    builder.Add(face, wire);
  }
  return face;
}

TEST(SurfacesAgainstOpenCascade, PointsDerivativesNormalsAndCurvaturesAgree) {
  std::mt19937 random(12);
  for (int trial = 0; trial < 49; ++trial) {
    SCOPED_TRACE(trial);
    const Surface surface = wavy_sheet(random, 1 + trial % 7, 1 + trial / 7, trial % 2 == 0);
    const std::vector<double> uv = random_params(random, surface, 20);
    const SurfaceValues ours = evaluate(surface, uv, {.derivatives = 2, .normals = true, .curvatures = true});
    GeomLProp_SLProps theirs(to_opencascade(surface), 2, 1e-12);
    for (std::size_t i = 0; i < ours.mean.size(); ++i) {
      theirs.SetParameters(uv[2 * i], uv[2 * i + 1]);
      expect_same_vector(ours.points, i, theirs.Value().XYZ());
      expect_same_vector(ours.du, i, theirs.D1U().XYZ());
      expect_same_vector(ours.dv, i, theirs.D1V().XYZ());
      expect_same_vector(ours.duu, i, theirs.D2U().XYZ());
      expect_same_vector(ours.duv, i, theirs.DUV().XYZ());
      expect_same_vector(ours.dvv, i, theirs.D2V().XYZ());
      expect_same_vector(ours.normals, i, theirs.Normal().XYZ());
      EXPECT_NEAR(ours.gaussian[i], theirs.GaussianCurvature(), 1e-8 * (1 + std::abs(ours.gaussian[i])));
      EXPECT_NEAR(ours.mean[i], theirs.MeanCurvature(), 1e-8 * (1 + std::abs(ours.mean[i])));
    }
  }
}

TEST(SurfacesAgainstOpenCascade, KnotInsertionGivesTheSameNet) {
  std::mt19937 random(13);
  const Surface surface = wavy_sheet(random, 3, 4, true);
  const Surface ours = insert_knots(surface, Direction::v, std::vector{2.2, 2.2});
  const auto theirs = to_opencascade(surface);
  theirs->InsertVKnot(2.2, 2, 0);
  const int nv = theirs->NbVPoles();
  ASSERT_EQ(ours.nv, static_cast<std::size_t>(nv));
  for (int i = 0; i < theirs->NbUPoles() * nv; ++i) {
    expect_same_vector(ours.control_points, i, theirs->Pole(1 + i / nv, 1 + i % nv).XYZ());
    EXPECT_NEAR(ours.weights[i], theirs->Weight(1 + i / nv, 1 + i % nv), 1e-13);
  }
}

TEST(SurfacesAgainstOpenCascade, TrimmedFacesHaveTheSameAreaAndPoints) {
  std::mt19937 random(14);
  for (int trial = 0; trial < 4; ++trial) {
    const Surface surface = with_hole_and_island(random, wavy_sheet(random, 3 + trial % 2, 3, trial >= 2));
    const auto geometry = to_opencascade(surface);
    const TopoDS_Face ring = face_within(geometry, {surface.trims[0], surface.trims[1]});
    const TopoDS_Face island = face_within(geometry, {surface.trims[2]});
    double expected = 0;
    for (const TopoDS_Face& face : {ring, island}) {
      GProp_GProps properties;
      BRepGProp::SurfaceProperties(face, properties, 1e-10);
      expected += properties.Mass();
    }
    EXPECT_NEAR(area(surface), expected, 1e-7 * expected);

    const TrimRegion region(surface);
    const std::vector<double> uv = random_params(random, surface, 60);
    for (std::size_t i = 0; i < uv.size(); i += 2) {
      const auto holds = [&](const TopoDS_Face& face) {
        return BRepClass_FaceClassifier(face, gp_Pnt2d(uv[i], uv[i + 1]), 1e-9).State() == TopAbs_IN;
      };
      EXPECT_EQ(region.contains(uv[i], uv[i + 1]), holds(ring) || holds(island));
    }
  }
}

}  // namespace
}  // namespace batten::shapes
