// Which points of a cloud belong to no surface.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/slice/cloud_surface.hpp"

namespace batten::engine::slice {

/// If more than this share of a cloud looks stray, it is not a scan of surfaces, and none of it is taken for stray.
/// That is twice the share that is promised to be found.
inline constexpr double most_strays = 0.1;

/// The height of a flat profile, and how far rounding may take a point from it.
struct Level {
  double height = 0;
  double slack = 0;
};

/// The strays among the `points` of `surface`, in their order. `profile` is given if most of them form a flat curve.
std::vector<Vec3> find_strays(std::span<const Vec3> points, const CloudSurface& surface, std::optional<Level> profile);

}  // namespace batten::engine::slice
