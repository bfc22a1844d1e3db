#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "engine/meshes/vertices.hpp"
#include "io/files/binary.hpp"
#include "io/meshes/mesh_reading.hpp"
#include "io/meshes/mesh_writing.hpp"

namespace batten {
namespace {

/// The unit normal, which is zero if there is none, and then the corners.
std::array<Vec3, 4> facet_of(const Mesh& mesh, const std::array<std::uint32_t, 3>& corners) {
  const auto a = vertex_of(mesh, corners[0]);
  const auto b = vertex_of(mesh, corners[1]);
  const auto c = vertex_of(mesh, corners[2]);
  const auto area = cross(b - a, c - a);
  const auto normal = (1 / norm(area)) * area;
  return {is_finite(normal) ? normal : Vec3{}, a, b, c};
}

void expect_triangles(const Mesh& mesh, const WriteRequest& request) {
  if (mesh.triangles.empty()) {
    throw Error(fmt::format("{}: STL cannot hold a point cloud; write .ply or .obj", request.path.string()));
  }
}

/// All meshes become one solid, since many programs read only the first.
class TextStlSink : public MeshSink {
 public:
  explicit TextStlSink(const WriteRequest& request) : MeshSink(request, "STL") { file_.write("solid batten\n"); }

  void finish() override {
    file_.write("endsolid batten\n");
    file_.close();
  }

 private:
  void write_mesh(const Mesh& mesh, const std::string& /*name*/) override {
    expect_triangles(mesh, request_);
    const auto spell = [](const Vec3& point) { return fmt::format("{} {} {}", point.x, point.y, point.z); };
    std::string text;
    for (const auto& corners : mesh.triangles) {
      const auto [normal, a, b, c] = facet_of(mesh, corners);
      text += fmt::format("facet normal {}\n outer loop\n  vertex {}\n  vertex {}\n  vertex {}\n endloop\nendfacet\n",
                          spell(normal), spell(a), spell(b), spell(c));
      drain(text, file_);
    }
    drain(text, file_, true);
  }
};

/// All meshes become one binary solid.
class StlSink : public MeshSink {
 public:
  explicit StlSink(const WriteRequest& request) : MeshSink(request, "STL") {
    std::string header = request_.units.empty() ? "batten" : "batten UNITS=" + request_.units;
    header.resize(count_offset + 4, ' ');
    file_.write(header);
  }

  void finish() override {
    std::string count;
    append_little_endian(count, static_cast<std::uint32_t>(triangles_));
    file_.overwrite(count_offset, count);
    if (coarse_) {
      request_.warn(
          fmt::format("{}: binary STL keeps seven digits, too few for a mesh this far from the origin; "
                      ".ply or .obj keeps them all",
                      request_.path.string()));
    }
    file_.close();
  }

 private:
  static constexpr std::size_t count_offset = 80;

  void write_mesh(const Mesh& mesh, const std::string& /*name*/) override {
    expect_triangles(mesh, request_);
    triangles_ += mesh.triangles.size();
    check_limit(triangles_, std::numeric_limits<std::uint32_t>::max(), "triangles");
    check_precision(mesh);
    std::string bytes;
    for (const auto& corners : mesh.triangles) {
      for (const auto& point : facet_of(mesh, corners)) {
        for (const double value : {point.x, point.y, point.z}) append_little_endian(bytes, static_cast<float>(value));
      }
      bytes.append(2, '\0');
      drain(bytes, file_);
    }
    drain(bytes, file_, true);
  }

  void check_precision(const Mesh& mesh) {
    double reach = 0;
    double size = 0;
    for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
      if (!std::isfinite(mesh.vertices[i])) continue;
      reach = std::max(reach, std::abs(mesh.vertices[i]));
      size = std::max(size, std::abs(mesh.vertices[i] - mesh.vertices[i % 3]));
    }
    if (reach > std::numeric_limits<float>::max()) {
      throw Error(fmt::format("{}: binary STL cannot hold {:g}; write .ply or .obj", request_.path.string(), reach));
    }
    coarse_ = coarse_ || reach > 1000 * size;
  }

  std::uint64_t triangles_ = 0;
  bool coarse_ = false;
};

}  // namespace

Format stl_format() {
  return {"STL",
          {".stl"},
          [](const ReadRequest& request) { return open_mesh_file(request, parse_stl); },
          [](const WriteRequest& request) -> std::unique_ptr<Sink> {
            if (request.text) return std::make_unique<TextStlSink>(request);
            return std::make_unique<StlSink>(request);
          }};
}

}  // namespace batten
