#pragma once

#include <string>

#include "engine/geometry/box.hpp"

namespace batten::engine::preview {

using Point2 = std::array<double, 2>;

/// A parallel projection onto a plane.
struct View {
  VecN centre{};
  double size = 1;  ///< The length that becomes 1.
  VecN right{};
  VecN up{};
  std::string name;  ///< Of the plane. Empty for 2D points.

  Point2 direction(const VecN& vector) const;
  Point2 operator()(const VecN& place) const;
};

/// The view that shows most of `points`, [N, dim], with dim at least 2: a coordinate plane if they lie near one, and
/// otherwise the plane of their principal axes.
View best_view(std::span<const double> points, std::size_t dim);

}  // namespace batten::engine::preview
