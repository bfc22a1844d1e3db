#pragma once

#include <optional>
#include <vector>

#include "batten/splines.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten::engine::surface_fit {

struct HeightSearch {
  struct Fit {
    Surface surface;
    std::vector<double> feet;  ///< The parameters at which it passes each point.
  };

  std::optional<Fit> fit;
  double least_miss = 0;  ///< The worst miss of the closest attempt, which is at `worst_point`.
  Vec3 worst_point;
};

/// Looks for a surface z = f(x, y) with few control points that is within `tol` of every point.
HeightSearch search_height_field(std::vector<Vec3> points, double tol);

}  // namespace batten::engine::surface_fit
