#pragma once

#include <optional>

#include "batten/splines.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

/// A place where a valid surface passes through itself, if one is found. The search is on a grid of triangles, and
/// misses a crossing that is shallower than the grid's own deviation from the surface.
std::optional<Vec3> self_crossing(const Surface& surface);

}  // namespace batten
