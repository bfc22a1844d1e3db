#pragma once

#include <algorithm>
#include <span>

#include "engine/geometry/box.hpp"

namespace batten {

/// The distance below which two points of a shape count as one in a CAD file.
inline double resolution(const BoxN& box) { return std::max(1e-7 * box.diagonal(), 1e-14 * box.magnitude()); }

/// The same for the shape with these 3D control points.
inline double resolution(std::span<const double> points) { return resolution(BoxN(points, 3)); }

}  // namespace batten
