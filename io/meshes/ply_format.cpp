#include "io/meshes/ply_format.hpp"

#include <fmt/core.h>

#include <limits>

#include "io/files/binary.hpp"
#include "io/meshes/mesh_reading.hpp"
#include "io/meshes/mesh_writing.hpp"

namespace batten {
namespace {

/// All meshes become one. The faces wait in a scratch file, since every vertex must come before them.
class PlySink : public MeshSink {
 public:
  explicit PlySink(const WriteRequest& request, std::span<const VertexDeviation> deviations = {})
      : MeshSink(request, "PLY"),
        faces_(OutputFile::scratch(request.target, request.path.string())),
        deviations_(deviations) {
    file_.write(header());
  }

  void finish() override {
    file_.write(faces_);
    file_.overwrite(0, header());
    file_.close();
  }

 private:
  /// A comment is padded so that the length stays the same whatever the counts.
  std::string header() const {
    const std::size_t digits = std::to_string(vertices_).size() + std::to_string(triangles_).size();
    return fmt::format(
        "ply\nformat {} 1.0\ncomment batten{}{}\nelement vertex {}\n"
        "property double x\nproperty double y\nproperty double z\n{}"
        "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        request_.text ? "ascii" : "binary_little_endian", request_.units.empty() ? "" : ", units " + request_.units,
        std::string(40 - digits, ' '), vertices_,
        deviations_.empty() ? ""
                            : "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float quality\n",
        triangles_);
  }

  void write_mesh(const Mesh& mesh, const std::string& /*name*/) override {
    check_limit(vertices_ + mesh.vertices.size() / 3, std::numeric_limits<std::int32_t>::max(), "vertices");
    write_vertices(mesh);
    write_faces(mesh);
    vertices_ += mesh.vertices.size() / 3;
    triangles_ += mesh.triangles.size();
  }

  void write_vertices(const Mesh& mesh) {
    std::string bytes;
    for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
      if (request_.text) {
        bytes += fmt::format("{}{}", mesh.vertices[i], i % 3 == 2 && deviations_.empty() ? '\n' : ' ');
      } else {
        append_little_endian(bytes, mesh.vertices[i]);
      }
      if (i % 3 == 2 && !deviations_.empty()) append_deviation(bytes, deviations_[vertices_ + i / 3]);
      drain(bytes, file_);
    }
    drain(bytes, file_, true);
  }

  void append_deviation(std::string& bytes, const VertexDeviation& vertex) const {
    const auto [red, green, blue] = vertex.colour;
    if (request_.text) {
      bytes += fmt::format("{:d} {:d} {:d} {}\n", red, green, blue, vertex.distance);
    } else {
      bytes.append(vertex.colour.begin(), vertex.colour.end());
      append_little_endian(bytes, vertex.distance);
    }
  }

  void write_faces(const Mesh& mesh) {
    std::string bytes;
    for (const auto& corners : mesh.triangles) {
      if (request_.text) {
        bytes += fmt::format("3 {} {} {}\n", vertices_ + corners[0], vertices_ + corners[1], vertices_ + corners[2]);
      } else {
        bytes += '\3';
        for (const auto corner : corners) append_little_endian(bytes, static_cast<std::int32_t>(vertices_ + corner));
      }
      drain(bytes, faces_);
    }
    drain(bytes, faces_, true);
  }

  OutputFile faces_;
  std::span<const VertexDeviation> deviations_;
  std::uint64_t vertices_ = 0;
  std::uint64_t triangles_ = 0;
};

}  // namespace

std::unique_ptr<Sink> coloured_ply_sink(const WriteRequest& request, std::span<const VertexDeviation> deviations) {
  return std::make_unique<PlySink>(request, deviations);
}

Format ply_format() {
  return {"PLY",
          {".ply"},
          [](const ReadRequest& request) { return open_mesh_file(request, parse_ply); },
          [](const WriteRequest& request) { return std::make_unique<PlySink>(request); }};
}

}  // namespace batten
