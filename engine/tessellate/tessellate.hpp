// Triangle meshes of surfaces.
//
// A mesh follows the trimming loops, faces the way of the surface's normal, and shares its vertices across a seam and
// at a pole. Both functions throw Error on an invalid surface, and rather than make more than max_mesh_cells cells.
#pragma once

#include <cstddef>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

namespace batten {

/// A cell is a rectangle of parameters, and most give two triangles.
inline constexpr std::size_t max_mesh_cells = 4'000'000;

/// A mesh that is provably within `tol` of the trimmed surface, and the surface of it.
Mesh tessellate(const Surface& surface, double tol);

/// A mesh on `count` by `count` evenly spaced parameters.
Mesh tessellate_grid(const Surface& surface, int count);

}  // namespace batten
