// STEP and IGES files from OpenCASCADE's writers, as batten reads them.
#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRep_Builder.hxx>
#include <GCPnts_AbscissaPoint.hxx>
#include <IGESControl_Writer.hxx>
#include <Message.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <gp_Circ.hxx>
#include <gp_Elips.hxx>
#include <gp_Hypr.hxx>
#include <gp_Parab.hxx>

#include <cstring>

#include "batten/toolkit.hpp"
#include "batten/trim.hpp"
#include "tests/io/support/files.hpp"
#include "tests/io/support/shapes.hpp"

namespace batten {
namespace {

class Import : public FormatTest, public ::testing::WithParamInterface<std::string> {
 protected:
  Import() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

  void export_shapes(const std::vector<TopoDS_Shape>& parts) {
    TopoDS_Compound whole;
    const BRep_Builder builder;
    builder.MakeCompound(whole);
    for (const TopoDS_Shape& part : parts) builder.Add(whole, part);
    if (GetParam() == "step") {
      STEPControl_Writer writer;
      writer.Transfer(whole, STEPControl_AsIs);
      writer.Write(path(file).c_str());
    } else {
      IGESControl_Writer writer("MM", 1);
      writer.AddShape(whole);
      writer.Write(path(file).c_str());
    }
  }

  std::string file = "part." + GetParam();
};

TEST_P(Import, LinesAndConicsAreExactAndFollowTheSplines) {
  const gp_Ax2 axes({1, 2, 3}, {1, 2, 2});
  std::vector<TopoDS_Shape> edges{
      BRepBuilderAPI_MakeEdge(gp_Pnt(0, 1, 2), gp_Pnt(3, 5, 2)), BRepBuilderAPI_MakeEdge(gp_Circ(axes, 4)),
      BRepBuilderAPI_MakeEdge(gp_Circ(axes, 2), 5, 9),           BRepBuilderAPI_MakeEdge(gp_Elips(axes, 5, 2), 0.5, 4),
      BRepBuilderAPI_MakeEdge(gp_Parab(axes, 2), -1, 3),         BRepBuilderAPI_MakeEdge(gp_Hypr(axes, 3, 2), -1, 0.5)};
  edges.push_back(BRepBuilderAPI_NurbsConvert(BRepBuilderAPI_MakeEdge(gp_Circ(axes, 7), 0, 1)));
  export_shapes(edges);
  std::rotate(edges.begin(), edges.end() - 1, edges.end());
  const CurveBatch curves = read_curves(file);
  ASSERT_EQ(curves.size(), edges.size());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    EXPECT_NEAR(length(curves[i]), GCPnts_AbscissaPoint::Length(BRepAdaptor_Curve(TopoDS::Edge(edges[i])), 1e-10), 1e-6)
        << i;
    EXPECT_EQ(curves[i].closed, i == 2);
    EXPECT_LE(curves[i].degree, 2);
  }
  EXPECT_EQ(warnings, "");
}

TEST_P(Import, ASolidGivesEachEdgeOnce) {
  export_shapes({BRepPrimAPI_MakeBox(1, 2, 3).Shape()});
  EXPECT_EQ(read_curves(file).size(), 12);
  request.options.dataset = "surfaces";
  EXPECT_TRUE(refuses(file, bytes_of(file), "no spline surfaces; planes: 6", Kind::surfaces));
}

TEST_P(Import, TheNormalsOfASolidPointOutward) {
  export_shapes({BRepBuilderAPI_NurbsConvert(BRepPrimAPI_MakeBox(gp_Pnt(-1, -1, -1), 2, 2, 2).Shape())});
  const SurfaceBatch faces = read_surfaces(file);
  ASSERT_EQ(faces.size(), 6);
  for (const Surface& face : faces.surfaces) {
    const auto corner = [&](std::size_t i) {
      return gp_Vec(face.control_points[3 * i], face.control_points[3 * i + 1], face.control_points[3 * i + 2]);
    };
    EXPECT_GT((corner(face.nv) - corner(0)).Crossed(corner(1) - corner(0)).Dot(corner(0)), 0);
  }
}

TEST_F(FormatTest, AReversedFaceKeepsItsTrim) {
  Surface plate{1, 1, 2, 2, {2, 2, 5, 5}, {0, 0, 1, 1}, {0, 0, 0, 0, 1, 0, 3, 0, 0, 3, 1, 0}};
  plate.trims = {
      {{.degree = 1, .dim = 2, .knots = {0, 0, 1, 2, 3, 3}, .control_points = {2.1, 0.1, 3, 0.1, 2.1, 0.9, 2.1, 0.1}}}};
  SurfaceBatch written;
  written.push_back(plate);
  write("face.step", written);
  std::string text = bytes_of("face.step");
  for (const char* entity : {"FACE_OUTER_BOUND(", "ADVANCED_FACE("})
    text.replace(text.find(".T.", text.find(entity)), 3, ".F.");
  save("face.step", text);
  const Surface face = read_surfaces("face.step").surfaces.at(0);
  EXPECT_EQ(face.control_points, (std::vector<double>{3, 0, 0, 3, 1, 0, 0, 0, 0, 0, 1, 0}));
  EXPECT_NEAR(area(face), 0.36, 1e-9);
  for (const Curve& piece : face.trims.at(0)) EXPECT_GE(piece.control_points[0], 4 - 1e-9);
}

TEST_F(FormatTest, ASurfaceWithoutParameterRangesTakesThoseOfItsKnots) {
  std::string text;
  const auto line = [&](const std::string& data, const char* tail) {
    text += data + std::string(80 - data.size() - std::strlen(tail), ' ') + tail + "\n";
  };
  line("", "S      1");
  line("1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,,1.,2,2HMM,1,1.,,0.01,4.;", "G      1");
  line("     128       1       0       1       0       0       0       000000000", "D      1");
  line("     128       0       0       2       0", "D      2");
  line("128,1,1,1,1,0,0,1,0,0,2.,2.,5.,5.,0.,0.,1.,1.,1.,1.,1.,1.,", "1P      1");
  line("0.,0.,0.,3.,0.,0.,0.,2.,0.,3.,2.,0.;", "1P      2");
  line("S      1G      1D      2P      2", "T      1");
  save("hull.igs", text);
  const Surface face = read_surfaces("hull.igs").surfaces.at(0);
  EXPECT_EQ(face.knots_u, (std::vector<double>{2, 2, 5, 5}));
  EXPECT_NEAR(area(face), 6, 1e-9);
}

TEST_F(FormatTest, SeamsAndRepairsAreNoCurves) {
  const char* corpus = std::getenv("BATTEN_CORPUS");
  if (corpus == nullptr) GTEST_SKIP() << "BATTEN_CORPUS is not set";
  std::filesystem::copy_file(std::filesystem::path(corpus) / "cad" / "11752.stp", path("part.stp"));
  const std::string text = bytes_of("part.stp");
  std::size_t edges = 0;
  for (std::size_t at = 0; (at = text.find("EDGE_CURVE(", at + 1)) != std::string::npos;) ++edges;
  EXPECT_EQ(read_curves("part.stp").size(), edges);
}

INSTANTIATE_TEST_SUITE_P(Formats, Import, ::testing::Values("step", "iges"));

}  // namespace
}  // namespace batten
