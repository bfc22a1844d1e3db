// The plane or line that most points of a neighbourhood lie along.
#pragma once

#include <cmath>
#include <span>

#include "engine/slice/neighbours.hpp"

namespace batten::engine::slice {

struct Patch {
  Vec3 seed;          ///< The point whose neighbourhood this is.
  double radius = 0;  ///< Of the neighbourhood.
  Vec3 mean;
  bool is_row = false;  ///< The points lie along a line.
  Vec3 axis;            ///< The line's direction, or the plane's normal.
  double depth = 0;     ///< The points' standard deviation from the plane or line.
  double width = 0;     ///< Their least standard deviation along it.

  double distance_to(const Vec3& point) const {
    return is_row ? norm(cross(point - mean, axis)) : std::abs(dot(point - mean, axis));
  }
};

/// Fits the neighbours of a point, without the point itself, and again without those that lie far from the fit.
/// `nearest` starts with the point, and has several more. With `only_rows` the result is a line.
Patch fit_patch(std::span<const Vec3> points, const Nearest& nearest, bool only_rows);

}  // namespace batten::engine::slice
