// The centre is the weighted mean of the points whose weights give the largest variance. Each step moves weight from
// the nearest point that has some to the farthest, as far as that raises the variance: the pairwise Frank-Wolfe method
// (Lacoste-Julien and Jaggi 2015). It works in any dimension, and on points that are degenerate.
#include "engine/geometry/enclosing_ball.hpp"

#include <vector>

namespace batten {

VecN enclosing_centre(std::span<const VecN> points, int dim) {
  constexpr int most_steps = 1000;
  constexpr double precision = 1e-6;
  VecN centre = points[0];
  std::vector<double> weights(points.size());
  weights[0] = 1;
  for (int step = 0; step < most_steps; ++step) {
    std::size_t near = 0, far = 0;
    double least = HUGE_VAL, most = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double squared = squared_distance(points[i].data(), centre.data(), dim);
      if (squared > most) most = squared, far = i;
      if (squared < least && weights[i] > 0) least = squared, near = i;
    }
    if (most - least <= precision * most) break;
    const double moved =
        std::min((most - least) / (2 * squared_distance(points[near].data(), points[far].data(), dim)), weights[near]);
    weights[near] -= moved;
    weights[far] += moved;
    for (int d = 0; d < dim; ++d) centre[d] += moved * (points[far][d] - points[near][d]);
  }
  return centre;
}

}  // namespace batten
