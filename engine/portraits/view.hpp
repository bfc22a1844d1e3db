#pragma once

#include <string>

#include "engine/portraits/box.hpp"

namespace batten::portraits {

using Flat = std::array<double, 2>;

/// A parallel projection onto a plane.
struct View {
  Place centre{};
  double size = 1;  ///< The length that becomes 1.
  Place right{};
  Place up{};
  std::string name;  ///< Of the plane. Empty for 2D points.

  Flat direction(const Place& vector) const;
  Flat operator()(const Place& place) const;
};

/// The view that shows most of `points`, [N, dim], with dim at least 2: a coordinate plane if they lie near one, and
/// otherwise the plane of their principal axes.
View best_view(std::span<const double> points, std::size_t dim);

}  // namespace batten::portraits
