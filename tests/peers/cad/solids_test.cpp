// Lofted solids as OpenCASCADE reads them from STEP, against closed forms for their volumes.
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>

#include <numbers>

#include "batten/compare.hpp"
#include "batten/loft.hpp"
#include "engine/meshes/meshes.hpp"
#include "tests/io/support/files.hpp"

namespace batten {
namespace {

class LoftedSolids : public FormatTest {
 protected:
  using Profile = std::vector<std::array<double, 2>>;
  static constexpr double pi = std::numbers::pi;
  static constexpr int sides = 96;

  LoftedSolids() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

  /// A profile of (radius, z) that is turned about an axis along z.
  static Mesh turned(const Profile& profile, double x = 0) {
    Mesh mesh;
    for (const auto& [radius, z] : profile) {
      for (int k = 0; k < sides; ++k)
        mesh.vertices.insert(mesh.vertices.end(),
                             {x + radius * std::cos(2 * pi * k / sides), radius * std::sin(2 * pi * k / sides), z});
    }
    for (std::uint32_t a = 0; a + sides < mesh.vertices.size() / 3; ++a) {
      const std::uint32_t b = a - a % sides + (a + 1) % sides;
      mesh.triangles.push_back({a, b, b + sides}), mesh.triangles.push_back({a, b + sides, a + sides});
    }
    return mesh;
  }

  static void add_ring(SampleBatch& sections, double radius, double z, double x = 0) {
    const std::vector<double> points = turned({{radius, z}}, x).vertices;
    sections.points.insert(sections.points.end(), points.begin(), points.end());
    sections.offsets.push_back(sections.points.size() / 3);
  }

  void expect_solids(const SurfaceBatch& faces, int count, double volume) {
    EXPECT_TRUE(faces.report.warnings.empty());
    write("part.step", faces);
    STEPControl_Reader reader;
    ASSERT_EQ(reader.ReadFile(path("part.step").c_str()), IFSelect_RetDone);
    reader.TransferRoots();
    int found = 0;
    double sum = 0;
    for (TopExp_Explorer solid(reader.OneShape(), TopAbs_SOLID); solid.More(); solid.Next(), ++found) {
      EXPECT_TRUE(BRepCheck_Analyzer(solid.Current()).IsValid());
      GProp_GProps properties;
      BRepGProp::VolumeProperties(solid.Current(), properties);
      sum += properties.Mass();
    }
    EXPECT_EQ(found, count);
    EXPECT_NEAR(sum, volume, 0.01 * volume);
  }

  const LoftOptions along_z{.tol = 0.005, .axis = Axis::z, .solid = true};
};

TEST_F(LoftedSolids, ASteppedPipeIsOneSolid) {
  const Mesh mesh = turned({{0.5, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 3}, {0.5, 3}, {0.5, 0}});
  expect_solids(loft(mesh, along_z), 1, pi * (4 + 2 - 0.75));
  request.all_faces = true;
  EXPECT_TRUE(compare(mesh, read_surfaces("part.step"), {.tol = 0.0051}).is_within());
}

TEST_F(LoftedSolids, ACavityIsTakenOut) {
  Mesh mesh = turned({{0, 0}, {2, 0}, {2, 3}, {0, 3}});
  append_mesh(mesh, turned({{0, 2}, {1, 2}, {1, 1}, {0, 1}}));
  expect_solids(loft(mesh, along_z), 1, pi * (12 - 1));
}

TEST_F(LoftedSolids, ConesEndInTips) {
  Mesh mesh = turned({{0, 0}, {1, 1}, {0, 3}});
  append_mesh(mesh, turned({{0, 0}, {1, 0}, {0, 3}}, 4));
  expect_solids(loft(mesh, along_z), 2, 2 * pi);
}

TEST_F(LoftedSolids, SectionsWithAHoleMakeAPipe) {
  SampleBatch sections{.dim = 3};
  for (const double z : {0, 1, 3}) add_ring(sections, 2, z), add_ring(sections, 1, z), add_ring(sections, 1, z, 5);
  expect_solids(loft(sections, {.closed = Closed::yes, .solid = true}), 2, pi * 3 * 4);
}

TEST_F(LoftedSolids, AMitredSquareTubeHasSlantingEnds) {
  const SampleBatch sections{.dim = 3,
                             .points = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0,   // At z = 0.
                                        0, 0, 4, 1, 0, 3, 1, 1, 3, 0, 1, 4,   // The mitre.
                                        5, 0, 4, 5, 0, 3, 5, 1, 3, 5, 1, 4},  // At x = 5.
                             .offsets = {0, 4, 8, 12}};
  expect_solids(loft(sections, {.closed = Closed::yes, .corners = 30, .ruled = true, .solid = true}), 1, 8);
}

TEST_F(LoftedSolids, SectionsMayEndInATip) {
  SampleBatch sections{.dim = 3, .points = {0, 0, -3}, .offsets = {0, 1}};
  add_ring(sections, 0.5, -1.5), add_ring(sections, 1, 0);
  expect_solids(loft(sections, {.closed = Closed::yes, .solid = true}), 1, pi);
}

}  // namespace
}  // namespace batten
