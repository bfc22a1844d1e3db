#pragma once

#include <span>

#include "engine/slice/planes.hpp"

namespace batten::engine::surface_fit {

inline constexpr const char* no_height_field =
    "the points are no height field over any plane: they overhang, or lie in layers. For a shape that wraps round, use "
    "`loft`, after `slice` if it is a cloud";

/// A frame over whose plane the points are a height field, with the axes of a small rectangle round them. `side`, if
/// not zero, is the way that its normal should face. Throws Failure if there is none, or the points lie on a line.
slice::Frame base_plane(std::span<const Vec3> points, Vec3 side, double tol);

}  // namespace batten::engine::surface_fit
