// Triangle meshes of surfaces.
//
// A mesh follows the trimming loops, faces the way of the surface's normal, and shares its vertices across a seam and
// at a pole. The functions throw Error on an invalid surface, and rather than make more than max_mesh_cells cells.
#pragma once

#include <cstddef>
#include <vector>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

namespace batten {

/// A cell is a rectangle of parameters, and most give two triangles.
inline constexpr std::size_t max_mesh_cells = 4'000'000;

/// A mesh that is provably within `tol` of the trimmed surface, and the surface of it.
Mesh tessellate(const Surface& surface, double tol);

/// Triangles that share no vertex across a seam or at a pole, so that each vertex has one pair of parameters.
struct UnweldedMesh {
  Mesh mesh;                   ///< Some of its vertices may be unused.
  std::vector<double> params;  ///< [V, 2]
};

/// As `tessellate`.
UnweldedMesh tessellate_unwelded(const Surface& surface, double tol);

/// A mesh on `count` by `count` evenly spaced parameters.
Mesh tessellate_grid(const Surface& surface, int count);

}  // namespace batten
