#include <fmt/core.h>

#include <algorithm>

#include "io/files/binary.hpp"
#include "io/meshes/mesh_reading.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_triangle_bytes = 50;

/// Many binary files also start with "solid", so the test is for bytes that no text has.
bool looks_like_text(std::string_view start) {
  const Encoding encoding = detect_encoding(start);
  std::string decoded;
  if (encoding.unit > 1) {
    append_wide_text(decoded, start.substr(encoding.mark), encoding);
    start = decoded;
  }
  return std::none_of(start.begin(), start.end(), [](char c) { return static_cast<unsigned char>(c) < '\t'; });
}

Mesh parse_text_stl(TextReader reader) {
  Mesh mesh;
  FaceList faces;
  std::vector<std::uint32_t> corners;
  bool in_solid = false;
  for (std::string_view line; reader.next_line(line);) {
    line = trim_spaces(line);
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const std::string keyword = lower_case(word);
      if (keyword == "vertex") {
        corners.push_back(static_cast<std::uint32_t>(mesh.vertices.size() / 3));
        take_vertex(line, reader, mesh);
      } else if (keyword == "normal") {
        for (int axis = 0; axis < 3; ++axis) take_word(line);
      } else if (keyword == "endloop") {
        if (corners.size() < 3) reader.fail(fmt::format("a facet needs three vertices, not {}", corners.size()));
        faces.add(mesh, corners);
        corners.clear();
      } else if (keyword == "facet" || keyword == "endfacet") {
        if (!corners.empty()) reader.fail("\"endloop\" is missing");
      } else if (keyword.starts_with("solid") || keyword.starts_with("endsolid") || keyword == "end") {
        in_solid = keyword[0] == 's';
        break;
      } else if (keyword == "color" || keyword[0] == '#') {
        break;
      } else if (keyword != "outer" && keyword != "loop") {
        reader.fail(fmt::format("{} is not a word of STL", excerpt(word)));
      }
    }
  }
  if (!corners.empty()) reader.fail("the file ends inside a facet");
  if (in_solid) reader.fail("the file ends without \"endsolid\", so it was cut short");
  faces.finish(mesh, reader.name());
  return mesh;
}

/// The number of triangles to read, once the declared one has been held against the size of the file.
std::uint64_t checked_triangle_count(const MeshBytes& input, std::uint64_t declared, std::uint64_t body) {
  const std::uint64_t held = body / stl_triangle_bytes;
  if (declared > held) {
    throw Error(fmt::format("{}: the header of this binary STL declares {} triangles, but the file has room for {}",
                            input.name, declared, held));
  }
  // Programs that write to a pipe cannot go back to fill in the count.
  const std::uint64_t count = declared == 0 && body % stl_triangle_bytes == 0 ? held : declared;
  if (count != declared) input.warn(fmt::format("{}: the header declares no triangles; read {}", input.name, count));
  if (count < held) {
    input.warn(fmt::format("{}: skipped {} bytes after the {} triangles that the header declares", input.name,
                           body - count * stl_triangle_bytes, count));
  }
  if (count > max_mesh_vertices / 3) {
    throw Error(fmt::format("{}: {} triangles are past the limit of {}", input.name, count, max_mesh_vertices / 3));
  }
  return count;
}

Mesh parse_binary_stl(const MeshBytes& input, std::uint64_t count) {
  Mesh mesh;
  mesh.vertices.reserve(9 * count);
  mesh.triangles.reserve(count);
  input.stream->seekg(stl_header_bytes);
  std::array<char, stl_triangle_bytes> record{};
  for (std::uint32_t i = 0; i < count; ++i) {
    if (!input.stream->read(record.data(), record.size())) {
      throw Error(fmt::format("{}: cannot read triangle {}", input.name, i));
    }
    for (std::size_t k = 3; k < 12; ++k) mesh.vertices.push_back(load_binary<float>(&record[4 * k]));
    mesh.triangles.push_back({3 * i, 3 * i + 1, 3 * i + 2});
  }
  return mesh;
}

}  // namespace

Mesh parse_stl(MeshBytes input) {
  const std::uint64_t size = remaining_bytes(*input.stream);
  const std::string start = leading_bytes(*input.stream, 512);
  const bool has_header = start.size() >= stl_header_bytes && size >= stl_header_bytes;
  const std::uint64_t declared = has_header ? load_binary<std::uint32_t>(&start[80]) : 0;
  if (size != stl_header_bytes + declared * stl_triangle_bytes && looks_like_text(start)) {
    return parse_text_stl(TextReader(std::move(input.stream), input.name));
  }
  if (!has_header) throw Error(fmt::format("{}: {} bytes are too few for a binary STL", input.name, size));
  return parse_binary_stl(input, checked_triangle_count(input, declared, size - stl_header_bytes));
}

}  // namespace batten
