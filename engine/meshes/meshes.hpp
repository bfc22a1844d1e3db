// Whole meshes: checking, joining and sampling them.
#pragma once

#include <span>
#include <vector>

#include "engine/meshes/triangle_tree.hpp"

namespace batten {

/// Which vertices count: all of a cloud's, and those that a mesh's triangles use. Throws Error on a damaged mesh.
std::vector<std::uint8_t> used_vertices(const Mesh& mesh);

/// The box round the finite vertices that count. Throws as `used_vertices` does.
Box3 box_of(const Mesh& mesh);

/// Adds the vertices and triangles of `more`.
void append_mesh(Mesh& mesh, const Mesh& more);

/// Each triangle's area, or 0 if it is not finite.
std::vector<double> triangle_areas(const Mesh& mesh);

/// About `count` evenly spread points, in the order of the triangles, of which each gets its share by `weights`.
std::vector<MeshPoint> spread_points(std::span<const double> weights, std::size_t count);

}  // namespace batten
