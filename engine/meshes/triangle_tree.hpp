// The nearest point of a mesh, by a tree of boxes round its triangles.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/meshes/vertices.hpp"

namespace batten {

using TriangleCorners = std::array<Vec3, 3>;

inline TriangleCorners corners_of(const Mesh& mesh, std::size_t triangle) {
  const auto& [a, b, c] = mesh.triangles[triangle];
  return {vertex_of(mesh, a), vertex_of(mesh, b), vertex_of(mesh, c)};
}

/// Along the normal, and as long as the triangle's area.
inline Vec3 vector_area(const TriangleCorners& t) { return 0.5 * cross(t[1] - t[0], t[2] - t[0]); }

/// A point of a mesh, by the shares that a triangle's second and third corner have in it.
struct MeshPoint {
  std::uint32_t triangle = 0;
  double second = 0;
  double third = 0;

  template <class Value>
  Value between(const std::array<Value, 3>& corners) const {
    return corners[0] + second * (corners[1] - corners[0]) + third * (corners[2] - corners[0]);
  }
};

struct MeshFoot {
  MeshPoint at;
  double distance = HUGE_VAL;
};

/// The point of a triangle that is nearest to `point`. The triangle may have no area.
MeshFoot foot_on_triangle(Vec3 point, const TriangleCorners& corners);

/// It may be searched from several threads at once. Triangles with a corner that is not finite are left out.
class TriangleTree {
 public:
  explicit TriangleTree(const Mesh& mesh);

  /// The distance is infinite if no triangle is nearer than `limit`.
  MeshFoot nearest(Vec3 point, double limit = HUGE_VAL) const;

  /// The same among the triangles that `counts` accepts.
  MeshFoot nearest(Vec3 point, double limit, const std::function<bool(std::uint32_t)>& counts) const;

 private:
  struct Entry {
    TriangleCorners corners;
    std::uint32_t triangle;
  };
  struct Key;

  void build(std::size_t node, std::size_t first, std::size_t end, std::vector<Key>& keys, const Mesh& mesh);
  template <class Counts>
  MeshFoot search(Vec3 point, double limit, const Counts& counts) const;

  std::vector<Entry> entries_;
  std::vector<Box3> boxes_;  ///< A heap: nodes 2i and 2i + 1 each have half of the entries of node i.
};

}  // namespace batten
