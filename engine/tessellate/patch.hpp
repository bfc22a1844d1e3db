#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "batten/splines.hpp"
#include "engine/geometry/box.hpp"

namespace batten::engine::tessellate {

/// A rational Bézier patch on the unit square. Axis 0 is u, and axis 1 is v.
class Patch {
 public:
  struct Flatness {
    double error;  ///< Bounds the distance to the patch from any triangle with its corners on it, at equal parameters.
    int axis;      ///< The one to cut.
  };

  explicit Patch(const Surface& bezier);

  /// The parts before and after `share` of an axis.
  std::pair<Patch, Patch> cut(int axis, double share) const;

  Flatness flatness() const;

  /// About how long the patch is along an axis.
  double extent(int axis) const;

  /// A bound on the length of the derivative along an axis.
  double speed_bound(int axis) const;

 private:
  struct Control {
    Vec3 point;
    double weight;
  };

  std::size_t stride(int axis) const { return axis == 0 ? order_[1] : 1; }
  Vec3 corner(std::size_t a, std::size_t b) const {
    return net_[a * (order_[0] - 1) * stride(0) + b * (order_[1] - 1)].point;
  }
  Vec3 off_bilinear(std::size_t i, std::size_t j) const;

  std::array<std::size_t, 2> order_{};
  std::vector<Control> net_;
};

}  // namespace batten::engine::tessellate
