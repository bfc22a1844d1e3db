#pragma once

#include <cstddef>

#include "batten/samples.hpp"
#include "engine/geometry/box.hpp"

namespace batten {

inline Vec3 vertex_of(const Mesh& mesh, std::size_t index) { return Vec3::at(&mesh.vertices[3 * index]); }

}  // namespace batten
