// What it takes to draw splines in space. A budget bounds its size.
#pragma once

#include <vector>

#include "batten/splines.hpp"

namespace batten::engine::preview {

/// A surface on a grid of parameters, which are given as shares of its domain.
struct SurfaceGrid {
  std::vector<double> u, v;
  std::vector<double> points, normals;     ///< [u, v, 3]
  std::vector<std::vector<double>> loops;  ///< Each [N, 2]. What an odd number of them enclose is kept; with none, all.
};

struct Polyline {
  std::vector<double> points;  ///< [N, 3]
  bool closed = false;
};

struct Scene {
  std::vector<SurfaceGrid> sheets;
  std::vector<Polyline> strands;
  std::vector<double> dots;  ///< [N, 3]
};

/// A valid surface, on at most `budget` points.
SurfaceGrid grid_of(const Surface& surface, std::size_t budget);

/// The first three coordinates of a valid curve, at no more than `budget` points.
Polyline polyline_of(const Curve& curve, std::size_t budget);

/// Moves and scales a scene into the unit ball.
void normalise(Scene& scene);

}  // namespace batten::engine::preview
