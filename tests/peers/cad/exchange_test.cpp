// Our STEP and IGES files as OpenCASCADE's own readers see them, and as batten reads them back.
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <GCPnts_AbscissaPoint.hxx>
#include <GProp_GProps.hxx>
#include <IGESControl_Reader.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XSControl_WorkSession.hxx>

#include <cstdlib>
#include <map>
#include <numbers>

#include "batten/sketch.hpp"
#include "batten/slice.hpp"
#include "batten/trim.hpp"
#include "engine/trim/mend.hpp"
#include "tests/io/support/files.hpp"
#include "tests/io/support/shapes.hpp"

namespace batten {
namespace {

class Exchange : public FormatTest, public ::testing::WithParamInterface<std::string> {
 protected:
  Exchange() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

  std::vector<TopoDS_Shape> parts(TopAbs_ShapeEnum type, bool flawless = true) {
    STEPControl_Reader step;
    IGESControl_Reader iges;
    Interface_Static::SetIVal("read.iges.bspline.continuity", 0);
    XSControl_Reader& reader = file.ends_with("step") ? static_cast<XSControl_Reader&>(step) : iges;
    EXPECT_EQ(reader.ReadFile(path(file).c_str()), IFSelect_RetDone);
    EXPECT_TRUE(!flawless || reader.WS()->ModelCheckList(false).IsEmpty(true));
    reader.TransferRoots();
    std::vector<TopoDS_Shape> found;
    for (TopExp_Explorer part(reader.OneShape(), type); part.More(); part.Next()) found.push_back(part.Current());
    return found;
  }

  static double edge_length(const TopoDS_Shape& edge) {
    return GCPnts_AbscissaPoint::Length(BRepAdaptor_Curve(TopoDS::Edge(edge)), 1e-10);
  }

  static double face_area(const TopoDS_Shape& face) {
    GProp_GProps properties;
    BRepGProp::SurfaceProperties(face, properties, 1e-9);
    return properties.Mass();
  }

  using FaceTypes = std::map<GeomAbs_SurfaceType, int>;

  static FaceTypes face_types(const TopoDS_Shape& solid) {
    FaceTypes faces;
    for (TopExp_Explorer each(solid, TopAbs_FACE); each.More(); each.Next())
      ++faces[BRepAdaptor_Surface(TopoDS::Face(each.Current())).GetType()];
    return faces;
  }

  std::string file = "part." + GetParam();
};

/// A plate of 40 by 20 in a slanting plane, with a round end, a wavy side and a hole of radius 4.
SampleBatch slanting_plate() {
  SampleBatch samples{.dim = 3, .closed = {1, 1}, .names = {"it's an outline", "hole"}};
  const auto add = [&](int count, const auto& at) {
    for (int k = 0; k < count; ++k) {
      const auto [x, y] = at(double(k) / count);
      samples.points.insert(samples.points.end(), {x, 0.6 * y, 0.8 * y + 5});
    }
  };
  constexpr double pi = std::numbers::pi;
  add(100, [](double s) { return std::pair(40 * s, 0.0); });
  add(300, [](double s) { return std::pair(40 + 10 * std::sin(pi * s), 10 - 10 * std::cos(pi * s)); });
  add(100, [](double s) { return std::pair(40 - 40 * s, 20.0); });
  add(400, [](double s) { return std::pair(2 * std::sin(2 * pi * s), 20 - 20 * s); });
  samples.offsets.push_back(900);
  add(200, [](double s) { return std::pair(30 + 4 * std::cos(2 * pi * s), 10 - 4 * std::sin(2 * pi * s)); });
  samples.offsets.push_back(1100);
  return samples;
}

TEST_P(Exchange, ASketchExtrudesToASolidWithFlatAndRoundFaces) {
  write(file, sketch(slanting_plate(), {.tol = 0.005}));
  const auto edges = parts(TopAbs_EDGE);
  ASSERT_EQ(edges.size(), 5U);
  BRepBuilderAPI_MakeFace face(TopoDS::Wire(parts(TopAbs_WIRE).at(0)), true);
  face.Add(BRepBuilderAPI_MakeWire(TopoDS::Edge(edges[4])));
  const TopoDS_Shape solid = BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, -0.8, 0.6));
  EXPECT_TRUE(BRepCheck_Analyzer(solid).IsValid());
  EXPECT_EQ(face_types(solid), (FaceTypes{{GeomAbs_Plane, 4}, {GeomAbs_Cylinder, 2}, {GeomAbs_SurfaceOfExtrusion, 1}}));
  EXPECT_NEAR(face_area(face.Face()), 800 + (50 - 16) * std::numbers::pi, 0.1);
}

TEST_P(Exchange, ASectionOfARealPartExtrudesToASolid) {
  const char* const corpus = std::getenv("BATTEN_CORPUS");
  if (corpus == nullptr) GTEST_SKIP() << "BATTEN_CORPUS is not set";
  const auto part = std::get<MeshBatch>(batten::read(std::string(corpus) + "/meshes/featuretype_binary.stl").batch);
  write(file, sketch(slice(part.meshes[0], {.axis = Axis::z, .at = {0.9}}), {.tol = 0.003}));
  const TopoDS_Shape solid =
      BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(TopoDS::Wire(parts(TopAbs_WIRE).at(0)), true), gp_Vec(0, 0, 1));
  EXPECT_TRUE(BRepCheck_Analyzer(solid).IsValid());
  EXPECT_EQ(face_types(solid), (FaceTypes{{GeomAbs_Plane, 14}, {GeomAbs_Cylinder, 4}}));
}

TEST_P(Exchange, CurvesKeepTheirPointsAndLengths) {
  const CurveBatch curves = shapes::curves();
  write(file, curves);
  const auto edges = parts(TopAbs_EDGE);
  ASSERT_EQ(edges.size(), curves.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const BRepAdaptor_Curve edge(TopoDS::Edge(edges[i]));
    for (const double share : {0.0, 0.13, 0.5, 0.77, 1.0}) {
      const double t = std::lerp(domain(curves[i]).start, domain(curves[i]).end, share);
      const auto point = evaluate(curves[i], t);
      EXPECT_LT(edge.Value(t).Distance({point[0], point[1], point[2]}), 1e-11) << "curve " << i;
    }
    EXPECT_NEAR(edge_length(edges[i]), length(curves[i]), 1e-6) << "curve " << i;
  }
  EXPECT_TRUE(BRepAdaptor_Curve(TopoDS::Edge(edges[2])).IsClosed());
  EXPECT_EQ(warnings, "");
}

TEST_P(Exchange, FacesAreValidAndKeepTheirAreas) {
  const SurfaceBatch surfaces = shapes::surfaces();
  write(file, surfaces);
  const auto faces = parts(TopAbs_FACE);
  ASSERT_EQ(faces.size(), surfaces.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    EXPECT_TRUE(BRepCheck_Analyzer(faces[i]).IsValid()) << surfaces.names[i];
    EXPECT_NEAR(face_area(faces[i]) / area(surfaces.surfaces[i]), 1, 1e-5) << surfaces.names[i];
  }
  EXPECT_NEAR(face_area(faces[1]), 24 * std::numbers::pi, 1e-4);
  EXPECT_NEAR(face_area(faces[2]), 15 * std::numbers::pi, 1e-4);
}

TEST_P(Exchange, AnIslandIsAFaceOfItsOwn) {
  SurfaceBatch batch;
  batch.push_back(shapes::dome());
  for (const double radius : {0.4, 0.3, 0.1}) batch.surfaces[0].trims.push_back({shapes::circle(0.5, 0.5, radius, 2)});
  write(file, batch);
  const auto faces = parts(TopAbs_FACE);
  ASSERT_EQ(faces.size(), 2);
  EXPECT_NEAR((face_area(faces[0]) + face_area(faces[1])) / area(batch.surfaces[0]), 1, 1e-5);
}

TEST_P(Exchange, EveryUnitSurvives) {
  CurveBatch batch;
  batch.push_back(shapes::circle(0, 0, 1, 2));
  for (const auto& [unit, millimetres] : std::map<std::string, double>{
           {"mm", 1}, {"cm", 10}, {"m", 1e3}, {"um", 1e-3}, {"km", 1e6}, {"in", 25.4}, {"ft", 304.8}}) {
    write(file, batch, unit);
    EXPECT_NEAR(edge_length(parts(TopAbs_EDGE).at(0)) / millimetres, 2 * std::numbers::pi, 1e-6) << unit;
    EXPECT_LT(shapes::distance(batch[0], read_curves(file)[0]), 1e-14) << unit;
    EXPECT_EQ(units, unit);
  }
}

TEST_P(Exchange, SamplesBecomePolylines) {
  write(file, SampleBatch{.dim = 2, .points = {0, 0, 3, 0, 3, 4}, .offsets = {0, 3}, .closed = {1}});
  EXPECT_NEAR(edge_length(parts(TopAbs_EDGE).at(0)), 12, 1e-9);
}

TEST_P(Exchange, CurvesComeBack) {
  write(file, shapes::curves());
  shapes::expect_same_curves(read_curves(file));
  EXPECT_EQ(warnings, "");
}

TEST_P(Exchange, FacesComeBackTrimmed) {
  const SurfaceBatch written = shapes::surfaces();
  write(file, written);
  const auto faces = std::get<SurfaceBatch>(read(file, {Kind::curves, Kind::surfaces}));
  ASSERT_EQ(faces.names, written.names);
  for (std::size_t i = 0; i < faces.size(); ++i) {
    EXPECT_NEAR(area(faces.surfaces[i]) / area(written.surfaces[i]), 1, 1e-5) << faces.names[i];
    EXPECT_EQ(faces.surfaces[i].trims.size(), i < 3 ? 0 : 2) << faces.names[i];
  }
  EXPECT_EQ(faces.surfaces[0].control_points, written.surfaces[0].control_points);
  EXPECT_EQ(warnings, "");
  request.options.dataset = "curves";
  EXPECT_EQ(kind_of(read(file, {Kind::surfaces, Kind::curves})), Kind::curves);
  EXPECT_TRUE(warned("skipped spline surfaces, which --dataset surfaces reads: 5"));
}

TEST_P(Exchange, AFileThatWasCutShortIsRefused) {
  write(file, shapes::curves());
  const std::string whole = bytes_of(file);
  for (const std::size_t size : {std::size_t{0}, whole.size() / 2}) {
    EXPECT_TRUE(refuses(file, whole.substr(0, size), "cut short", Kind::curves));
  }
}

TEST_P(Exchange, AByteOrderMarkChangesNothing) {
  write(file, shapes::curves());
  save(file, "\xEF\xBB\xBF" + bytes_of(file));
  shapes::expect_same_curves(read_curves(file));
}

TEST_P(Exchange, AMissingModuleIsExplained) {
  write(file, shapes::curves());
  setenv("BATTEN_OCCT_MODULE", path("absent.so").c_str(), 1);
  EXPECT_TRUE(refuses(file, bytes_of(file), "libocct-data-exchange-dev", Kind::curves));
  unsetenv("BATTEN_OCCT_MODULE");
}

TEST_P(Exchange, RealFacesKeepTheAreasThatOpenCascadeFinds) {
  const char* corpus = std::getenv("BATTEN_CORPUS");
  if (corpus == nullptr) GTEST_SKIP() << "BATTEN_CORPUS is not set";
  const char* name = GetParam() == "step" ? "splinecage.stp" : "IEA_15MW_CFD.igs";
  std::filesystem::copy_file(std::filesystem::path(corpus) / "cad" / name, path(file));
  const auto faces = parts(TopAbs_FACE, false);
  const SurfaceBatch surfaces = read_surfaces(file);
  ASSERT_EQ(surfaces.size(), faces.size());
  const double square_millimetres = units == "m" ? 1e6 : 1;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    EXPECT_NEAR(square_millimetres * area(surfaces.surfaces[i]) / face_area(faces[i]), 1, 1e-6);
  }
}

TEST(MendLoops, PullsAnOverhangingCornerOntoTheEdge) {
  Surface surface = shapes::dome();
  surface.trims = {{Curve{1, 2, {0, 0, 1, 2, 3, 3}, {0, 0, 1.002, 0.3, 0, 1, 0, 0}}}};
  ASSERT_TRUE(mend_loops(surface));
  EXPECT_EQ(surface.trims[0][0].control_points[2], 1);
}

INSTANTIATE_TEST_SUITE_P(Cad, Exchange, ::testing::Values("step", "iges"), [](const auto& test) { return test.param; });

}  // namespace
}  // namespace batten
