#pragma once

#include <cmath>
#include <cstddef>

#include "batten/samples.hpp"
#include "engine/surfaces/vectors.hpp"

namespace batten::meshes {

using space::Point;

inline bool is_finite(const Point& a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

inline Point vertex_of(const Mesh& mesh, std::size_t index) { return Point::at(&mesh.vertices[3 * index]); }

}  // namespace batten::meshes
