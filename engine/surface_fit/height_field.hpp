// A bicubic spline z = f(x, y) by least squares, with the energy of a thin plate (Duchon 1977) to settle it where there
// are no points.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "batten/splines.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten::engine::surface_fit {

class HeightField {
 public:
  HeightField(const std::vector<double>& breaks_x, const std::vector<double>& breaks_y);

  /// Where a point lies among the knots.
  struct Place {
    std::array<std::size_t, 2> cell;
    std::array<std::array<double, 8>, 2> basis;  ///< Four values and their slopes, in each direction.
  };

  Place locate(Vec3 point) const;
  std::size_t spans(int direction) const { return knots_[direction].size() - 7; }
  double width(int direction, std::size_t span) const {
    return knots_[direction][span + 4] - knots_[direction][span + 3];
  }
  /// The share of the way through its cell at which a coordinate lies.
  double share(int direction, std::size_t span, double at) const {
    return (at - knots_[direction][span + 3]) / width(direction, span);
  }

  /// `stiffness` weighs the energy against the mean weight of the points in a cell.
  void fit(std::span<const Vec3> points, std::span<const Place> places, std::span<const double> weights,
           double stiffness);

  /// About how many multiplications `fit` takes to solve its equations.
  double work() const { return static_cast<double>(heights_.size() * index(3, 3) * index(3, 3)) / 2; }

  /// The point's height above the spline, divided by the length of the spline's normal (-fx, -fy, 1). That is its
  /// distance, to first order.
  double miss(Vec3 point, const Place& place) const;

  /// Its parameters are x and y, scaled to run from 0 to 1.
  Surface surface() const;

 private:
  /// The index of a coefficient. The shorter direction runs fastest, which keeps the band narrow.
  std::size_t index(std::size_t i, std::size_t j) const { return i * strides_[0] + j * strides_[1]; }

  std::array<std::vector<double>, 2> knots_;
  std::array<std::size_t, 2> strides_;
  std::vector<double> heights_;
};

}  // namespace batten::engine::surface_fit
