#include <gtest/gtest.h>

#include <random>
#include <sstream>

#include "io/files/binary.hpp"
#include "io/meshes/parsers.hpp"

namespace batten {
namespace {

using Parser = Mesh (*)(MeshBytes);
using Triangles = std::vector<std::array<std::uint32_t, 3>>;

Mesh parsed(Parser parse, const std::string& bytes, std::string* warnings = nullptr) {
  return parse({std::make_unique<std::istringstream>(bytes), "part", [warnings](const std::string& text) {
                  if (warnings != nullptr) *warnings += text;
                }});
}

void expect_refusal(Parser parse, const std::string& bytes, const std::string& message) {
  try {
    parsed(parse, bytes);
    ADD_FAILURE() << "accepted, in place of: " << message;
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find(message), std::string::npos) << error.what();
  }
}

const std::vector<double> corner_coordinates{0, 0, 0, 1.5, 0, 0, 0, 2, -3};

void expect_the_triangle(const Mesh& mesh) {
  EXPECT_EQ(mesh.vertices, corner_coordinates);
  EXPECT_EQ(mesh.triangles, (Triangles{{0, 1, 2}}));
}

const std::string text_stl =
    "solid vertex 1\nfacet normal 1.#QNAN 0 0\n outer loop\n  vertex 0 0 0\n  VERTEX 1,5 0 0\n  vertex 0 2e+000 -3\n"
    " endloop\nendfacet\nendsolid\n";

std::string binary_stl(std::uint32_t declared) {
  std::string bytes = "solid, though it is binary";
  bytes.resize(80, ' ');
  append_little_endian(bytes, declared);
  bytes.append(12, '\0');
  for (const double value : corner_coordinates) append_little_endian(bytes, static_cast<float>(value));
  return bytes.append(2, '\0');
}

std::string ply_header_text(const std::string& format, const std::string& vertices = "3") {
  return "ply\nformat " + format + " 1.0\ncomment end_header\nelement vertex " + vertices +
         "\nproperty float x\nproperty float y\nproperty double z\nproperty uchar red\nelement face 1\n"
         "property list uchar short vertex_indices\nproperty list uchar uchar extra\nend_header\n";
}

const std::string ply_rows = "0 0 0 9\n1.5 0 0 9\n0 2 -3 9\n";

std::string binary_ply(bool big) {
  std::string bytes = ply_header_text(big ? "binary_big_endian" : "binary_little_endian");
  const auto put = [&](auto value) {
    append_little_endian(bytes, value);
    if (big) std::reverse(bytes.end() - sizeof value, bytes.end());
  };
  for (std::size_t i = 0; i < 9; i += 3) {
    put(static_cast<float>(corner_coordinates[i]));
    put(static_cast<float>(corner_coordinates[i + 1]));
    put(corner_coordinates[i + 2]);
    put('\n');
  }
  put('\3');
  for (std::int16_t corner = 0; corner < 3; ++corner) put(corner);
  return bytes + "\1\7";
}

const std::string text_obj =
    "# a\nmtllib a.mtl\nv 0 0 0 1 1 1\nv 1.5 0 \\\n 0\nvn 0 0 1\nv 0 2 -3 # b\nf 1/1/1 2//1 -1\n";

TEST(MeshParsers, EveryFormGivesTheSameTriangle) {
  expect_the_triangle(parsed(parse_stl, text_stl));
  expect_the_triangle(parsed(parse_stl, binary_stl(1)));
  expect_the_triangle(parsed(parse_ply, ply_header_text("ascii") + ply_rows + "3 0 1 2 1 7"));
  expect_the_triangle(parsed(parse_ply, binary_ply(false)));
  expect_the_triangle(parsed(parse_ply, binary_ply(true)));
  expect_the_triangle(parsed(parse_obj, text_obj));
}

TEST(MeshParsers, TextMayBeUtf16) {
  const auto wide = [](const std::string& text) {
    std::string bytes = "\xFF\xFE";
    for (const char c : text) bytes += {c, '\0'};
    return bytes;
  };
  expect_the_triangle(parsed(parse_stl, wide(text_stl)));
  expect_the_triangle(parsed(parse_ply, wide(ply_header_text("ascii") + ply_rows + "3 0 1 2 0\r\n")));
}

TEST(MeshParsers, QuadsAndStripsBecomeTriangles) {
  EXPECT_EQ(parsed(parse_obj, "f 1 2 3 4\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0").triangles,
            (Triangles{{0, 1, 2}, {0, 2, 3}}));
  std::string header = ply_header_text("ascii");
  header.replace(header.find("face"), 4, "tristrips");
  EXPECT_EQ(parsed(parse_ply, header + ply_rows + "8 0 1 2 0 -1 2 1 0 0").triangles,
            (Triangles{{0, 1, 2}, {2, 1, 0}, {2, 1, 0}}));
}

TEST(MeshParsers, WhatIsSkippedOrMendedIsSaid) {
  std::string warnings;
  expect_the_triangle(parsed(parse_stl, binary_stl(0), &warnings));
  expect_the_triangle(parsed(parse_obj, text_obj + "curv 0 1 1 2\n", &warnings));
  EXPECT_NE(warnings.find("declares no triangles"), std::string::npos);
  EXPECT_NE(warnings.find("on line 9"), std::string::npos);
}

TEST(MeshParsers, DeclaredSizesAreHeldAgainstTheFile) {
  expect_refusal(parse_stl, binary_stl(4'000'000'000), "declares 4000000000 triangles, but the file has room for 1");
  expect_refusal(parse_ply, ply_header_text("ascii", "4000000000"), "declares 4000000000");
  expect_refusal(parse_ply, ply_header_text("binary_big_endian", "9000000000000000000"), "room for at most 0");
}

TEST(MeshParsers, FaultsAreNamedByPlace) {
  expect_refusal(parse_stl, text_stl.substr(0, text_stl.find("endsolid")), "part, line 8: the file ends without");
  expect_refusal(parse_stl, "solid\nvertex 1 2 x\n", "part, line 2: ");
  expect_refusal(parse_ply, ply_header_text("ascii") + ply_rows + "3 0 1 3 0\n", "line 16: a face uses vertex 3");
  expect_refusal(parse_ply, ply_header_text("ascii", "4") + ply_rows + "3 0 1 2 0\n", "line 16: the line has more");
  expect_refusal(parse_ply, ply_header_text("ascii") + ply_rows, "ends after 0 of the 1 rows");
  expect_refusal(parse_ply, binary_ply(true).substr(0, binary_ply(true).size() - 3), "cut short");
  expect_refusal(parse_obj, "v 0 0 0\nf 1 1 4\n", "line 2: a face or a line uses vertex 4, but there are 1");
  expect_refusal(parse_obj, "v 0 0 0\nf 1 1 -2\n", "line 2: ");
  expect_refusal(parse_obj, "v 0 0\n", "line 1: the line has too few numbers");
}

TEST(MeshParsers, DamagedBytesGiveASoundMeshOrAnError) {
  const std::vector<std::pair<Parser, std::string>> files = {
      {parse_stl, text_stl},
      {parse_stl, binary_stl(1)},
      {parse_ply, binary_ply(false)},
      {parse_ply, ply_header_text("ascii") + ply_rows + "3 0 1 2 0"},
      {parse_obj, text_obj}};
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 1000; ++round) {
    auto [parse, bytes] = files[round % files.size()];
    bytes[random() % bytes.size()] = round % 2 == 0 ? static_cast<char>(random()) : "0189- \n"[random() % 7];
    try {
      const Mesh mesh = parsed(parse, bytes);
      for (const auto& corners : mesh.triangles) {
        EXPECT_LT(*std::max_element(corners.begin(), corners.end()), mesh.vertices.size() / 3);
      }
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace batten
