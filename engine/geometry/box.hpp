// Axis-aligned bounding boxes: one for points in space, and one for points of any dimension.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "engine/geometry/vec3.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {

struct Box3 {
  Vec3 low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(Vec3 p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
  }
  double diagonal() const { return norm(high - low); }
  Vec3 centre() const { return mix(low, high, 0.5); }
};

/// True if two boxes come within `margin` of each other, as seen along z.
inline bool boxes_meet(const Box3& a, const Box3& b, double margin) {
  return std::max({a.low.x - b.high.x, b.low.x - a.high.x, a.low.y - b.high.y, b.low.y - a.high.y}) <= margin;
}

/// The box round points stored as [N, 3].
inline Box3 box_of(std::span<const double> points) {
  Box3 box;
  for (std::size_t i = 0; i + 2 < points.size(); i += 3) box.add(Vec3::at(&points[i]));
  return box;
}

/// It leaves out points that are not finite. With no point, it is the origin.
struct BoxN {
  VecN low{};
  VecN high{};
  bool empty = true;

  BoxN() = default;
  BoxN(std::span<const double> points, std::size_t dim) { add(points, dim); }

  /// Adds points stored as [N, dim].
  void add(std::span<const double> points, std::size_t dim) {
    for (std::size_t i = 0; i < points.size(); i += dim) {
      if (!all_finite(points.subspan(i, dim))) continue;
      for (std::size_t c = 0; c < dim; ++c) {
        low[c] = empty ? points[i + c] : std::min(low[c], points[i + c]);
        high[c] = empty ? points[i + c] : std::max(high[c], points[i + c]);
      }
      empty = false;
    }
  }

  void add(const BoxN& other) {
    if (other.empty) return;
    add(other.low, low.size());
    add(other.high, high.size());
  }

  double width(std::size_t c) const { return high[c] - low[c]; }
  double middle(std::size_t c) const { return low[c] / 2 + high[c] / 2; }

  /// Half, so that it cannot overflow.
  double half_diagonal() const {
    VecN half_widths;
    for (std::size_t c = 0; c < low.size(); ++c) half_widths[c] = high[c] / 2 - low[c] / 2;
    return scaled_norm(half_widths.data(), half_widths.size());
  }
  double diagonal() const { return 2 * half_diagonal(); }

  /// The largest magnitude of a coordinate.
  double magnitude() const { return std::max(largest_magnitude(low), largest_magnitude(high)); }
};

}  // namespace batten
