// Levenberg-Marquardt steps toward the fairest Bezier curve between two ends, with one gap in each lane.
//
// The unknowns are the speed at both ends, and the inner control points that the ends' derivatives leave free. The cost
// is the variation of curvature, with penalties on an uneven speed, on a peak of curvature, and on a detour. Lengths
// are in units of the gap.
#pragma once

#include "kernels/curves/gauss_node.hpp"
#include "kernels/isa.hpp"

namespace batten::kernels {

/// The chord, and three derivatives at each end, span at most this many dimensions.
inline constexpr int most_path_dim = 7;
inline constexpr int free_path_points = 4, most_path_degree = 11, path_nodes = 24;
inline constexpr double longest_path = 6;

/// The state of one lane's descent, as rows.
enum PathRow : int {
  path_speed,  ///< At both ends. It is about the path's length.
  path_cost,   ///< Out.
  path_damping,
  path_steps_left,     ///< 0 once the descent has ended.
  path_usual_length,   ///< Of a circular arc that turns as much.
  path_end_curvature,  ///< The larger of the two.
  path_flattens,       ///< 1 if curvature above that counts, and else 0.
  path_ends,           ///< [2, 4, dim]: the derivatives by arc length, from the position on.
};

/// [degree + 1, dim] rows. The kernel sets those that the ends fix.
[[gnu::always_inline]] constexpr int path_points_row(int dim) { return path_ends + 8 * dim; }

struct PathLanes {
  int dim;
  int orders[2];  ///< The derivatives that each end fixes, up to 3. The degree is their sum, plus 5.
  const GaussNode* nodes;
  const double* basis;  ///< [path_nodes, 3, degree + 1], not in lanes: the first three derivatives.
  double* state;        ///< Aligned and in lanes.
};

/// Takes steps until the descent of at least one lane has ended, so that the caller can start another there.
BATTEN_KERNEL(void, descend_paths, const PathLanes&);

}  // namespace batten::kernels
