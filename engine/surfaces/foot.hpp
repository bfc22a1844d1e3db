#pragma once

#include <span>
#include <vector>

#include "batten/trim.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

/// Moves `params`, which is [N, 2], toward the feet of `points` by up to `steps` Gauss-Newton steps. They stay within
/// the domain, and within `region` if there is one. Returns the distances, negative behind the surface.
std::vector<double> descend_to_feet(const Surface& surface, std::span<const Vec3> points, std::span<double> params,
                                    int steps, const TrimRegion* region = nullptr);

}  // namespace batten
