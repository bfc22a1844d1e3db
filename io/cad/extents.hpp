#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace batten {

/// The bounds of some 3D points. With none, it is the origin.
struct Extents {
  std::array<double, 3> low{};
  std::array<double, 3> high{};
  bool empty = true;

  Extents() = default;
  explicit Extents(std::span<const double> points) { add(points); }

  void add(std::span<const double> points) {
    for (std::size_t i = 0; i < points.size(); i += 3, empty = false) {
      for (std::size_t c = 0; c < 3; ++c) {
        low[c] = empty ? points[i + c] : std::min(low[c], points[i + c]);
        high[c] = empty ? points[i + c] : std::max(high[c], points[i + c]);
      }
    }
  }

  void add(const Extents& other) {
    if (other.empty) return;
    add(other.low);
    add(other.high);
  }

  double size(int axis) const { return high[axis] - low[axis]; }
  double diagonal() const { return std::hypot(size(0), size(1), size(2)); }

  /// The largest magnitude of a coordinate.
  double reach() const { return std::max({-low[0], -low[1], -low[2], high[0], high[1], high[2]}); }

  /// The distance below which batten takes two points of this shape for one.
  double resolution() const { return std::max(1e-7 * diagonal(), 1e-14 * reach()); }
};

}  // namespace batten
