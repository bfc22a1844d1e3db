// Meshes and clouds whose sections are known in closed form.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "batten/slice.hpp"

namespace batten::solids {

inline constexpr double turn = 2 * std::numbers::pi;

inline void add_quad(Mesh& mesh, std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  mesh.triangles.push_back({a, b, c});
  mesh.triangles.push_back({a, c, d});
}

/// Adds a unit cube whose lowest corner is (x, y, 0).
inline void add_cube(Mesh& mesh, double x = 0, double y = 0) {
  const auto n = static_cast<std::uint32_t>(mesh.vertices.size() / 3);
  for (int i = 0; i < 8; ++i)
    mesh.vertices.insert(mesh.vertices.end(), {x + (i & 1), y + (i >> 1 & 1), 1.0 * (i >> 2)});
  const std::uint32_t faces[6][4] = {{0, 1, 5, 4}, {1, 3, 7, 5}, {3, 2, 6, 7},
                                     {2, 0, 4, 6}, {0, 2, 3, 1}, {4, 5, 7, 6}};
  for (const auto& f : faces) add_quad(mesh, n + f[0], n + f[1], n + f[2], n + f[3]);
}

/// A torus about z with the radii 3 and 1.
inline Mesh torus(std::uint32_t around, std::uint32_t across) {
  Mesh mesh;
  for (std::uint32_t i = 0; i < around; ++i) {
    for (std::uint32_t j = 0; j < across; ++j) {
      const double radius = 3 + std::cos(turn * j / across);
      mesh.vertices.insert(mesh.vertices.end(), {radius * std::cos(turn * i / around),
                                                 radius * std::sin(turn * i / around), std::sin(turn * j / across)});
      const auto at = [&](std::uint32_t di, std::uint32_t dj) {
        return (i + di) % around * across + (j + dj) % across;
      };
      add_quad(mesh, at(0, 0), at(1, 0), at(1, 1), at(0, 1));
    }
  }
  return mesh;
}

/// The same triangles, each with vertices of its own.
inline Mesh unwelded(const Mesh& mesh) {
  Mesh soup;
  for (const auto& corners : mesh.triangles) {
    const auto n = static_cast<std::uint32_t>(soup.vertices.size() / 3);
    for (const std::size_t corner : corners) {
      for (std::size_t axis = 0; axis < 3; ++axis) soup.vertices.push_back(mesh.vertices[3 * corner + axis]);
    }
    soup.triangles.push_back({n, n + 1, n + 2});
  }
  return soup;
}

inline double length_of(const SampleBatch& curves, std::size_t i) {
  const std::size_t count = curves.offsets[i + 1] - curves.offsets[i];
  const double* p = &curves.points[3 * curves.offsets[i]];
  double sum = 0;
  for (std::size_t k = curves.closed[i] != 0 ? 0 : 1; k < count; ++k) {
    const double* a = p + 3 * k;
    const double* b = p + 3 * ((k + count - 1) % count);
    sum += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }
  return sum;
}

using Flags = std::vector<std::uint8_t>;

}  // namespace batten::solids
