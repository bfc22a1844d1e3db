#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "io/files/registry.hpp"
#include "tests/engine/slice/solids.hpp"

namespace batten {
namespace {

class MeshFormats : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder_); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  void write(const std::string& name, const std::vector<Batch>& batches) {
    const auto sink = find_format(name, Access::write)->write({.path = name, .target = folder_ / name, .warn = warn_});
    for (const Batch& batch : batches) sink->encode(batch)();
    sink->finish();
  }

  Batch read(const std::string& name, Kind kind = Kind::meshes) {
    const ReadRequest request{.path = folder_ / name, .kinds = {kind}, .warn = warn_};
    return find_format(name, Access::read)->read(request).source->next(1)();
  }

  const std::filesystem::path folder_ = testing::TempDir() + "batten_meshes_" + std::to_string(getpid());
  std::string warnings_;
  const Warn warn_ = [this](const std::string& text) { warnings_ += text; };
};

MeshBatch cube_at(double x) {
  MeshBatch batch{{Mesh{}}};
  solids::add_cube(batch.meshes[0], x);
  return batch;
}

TEST_F(MeshFormats, SeveralBatchesReadBackAsOneMesh) {
  Mesh both;
  solids::add_cube(both, 0);
  solids::add_cube(both, 2.5);
  for (const char* name : {"cubes.stl", "cubes.PLY", "cubes.obj"}) {
    write(name, {cube_at(0), cube_at(2.5)});
    const auto batch = std::get<MeshBatch>(read(name));
    EXPECT_EQ(solids::unwelded(batch.meshes.at(0)).vertices, solids::unwelded(both).vertices) << name;
  }
  EXPECT_EQ(warnings_, "");
}

TEST_F(MeshFormats, OnlyStlRoundsAndSaysSo) {
  const MeshBatch far = cube_at(5'000'000.1);
  for (const char* name : {"far.ply", "far.obj"}) {
    write(name, {far});
    EXPECT_EQ(std::get<MeshBatch>(read(name)).meshes.at(0).vertices, far.meshes[0].vertices);
  }
  EXPECT_EQ(warnings_, "");
  write("far.stl", {far});
  EXPECT_NE(warnings_.find("seven digits"), std::string::npos);
}

TEST_F(MeshFormats, ANameCannotAddStatements) {
  MeshBatch batch = cube_at(0);
  batch.names = {"a\nv 9 9 9\\"};
  write("named.obj", {batch});
  EXPECT_EQ(std::get<MeshBatch>(read("named.obj")).meshes.at(0).vertices, batch.meshes[0].vertices);
}

TEST_F(MeshFormats, ObjHoldsPolylines) {
  write("loop.obj", {SampleBatch{.dim = 2, .points = {0, 0, 1, 0, 0, 2}, .offsets = {0, 3}, .closed = {1}}});
  std::string text;
  std::getline(std::ifstream(folder_ / "loop.obj"), text, '\0');
  EXPECT_EQ(text, "# batten\no object0\nv 0 0 0\nv 1 0 0\nv 0 2 0\nl 1 2 3 1\n");
}

TEST_F(MeshFormats, ACommandThatTakesSamplesIsPointedToSlice) {
  MeshBatch batch = cube_at(0);
  write("mesh.ply", {batch});
  EXPECT_THROW(read("mesh.ply", Kind::samples), Error);
  batch.meshes[0].triangles.clear();
  write("cloud.ply", {batch});
  EXPECT_EQ(std::get<SampleBatch>(read("cloud.ply", Kind::samples)).points, batch.meshes[0].vertices);
  EXPECT_NE(warnings_.find("batten slice"), std::string::npos);
  EXPECT_THROW(write("cloud.stl", {batch}), Error);
}

}  // namespace
}  // namespace batten
