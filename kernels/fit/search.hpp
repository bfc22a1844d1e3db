// The search for a spline with few knots, on one piece of a curve in each lane.
//
// Every array is indexed by row, and a row holds one point of each lane. Knots sit on rows, so a mask says where each
// lane's spans change, and a whole least-squares fit with different knots in every lane needs no gather or branch.
// Lengths are in units of the tolerance.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

inline constexpr int max_fit_degree = 7;
inline constexpr int max_fit_dim = 9;  ///< Eight coordinates and a radius.
inline constexpr int max_lanes = 16;

/// What all lanes of one search have in common.
struct SearchShape {
  int degree;
  int dim;
  bool has_radius;      ///< The last coordinate is a radius, whose error adds to that of the centre.
  bool follows_chords;  ///< The curve must stay within 1 of each chord, not only of the rows.
  bool params_fixed;    ///< The rows' parameters are given, and may not slide.
};

/// How long a search goes on.
struct Schedule {
  int relaxing_rounds;   ///< Rounds that spread the knots so as to even out the error.
  int thinning_rounds;   ///< Rounds that try to do without knots.
  int passes_per_trial;  ///< Least-squares passes before such a try is judged.
  int mending_passes;    ///< At most this many more, for lanes that have no solution yet.
};

/// Parameters stay this share of a lane's length apart.
template <class Real>
inline constexpr Real least_gap = Real(sizeof(Real) == 4 ? 5e-7 : 1e-13);

/// A plane holds a vector for each row. These exist for every shape.
enum Plane : int {
  plane_param,       ///< In: increasing from 0. Rows past a lane's end repeat its last row.
  plane_knot,        ///< In: 1 where an inner knot sits, else 0.
  plane_strictness,  ///< In: 1 / reach^2, where the curve must pass within `reach` of the row. 0 past the end.
  plane_bulge,       ///< In: how far the velocity over the gap to the next row may differ from that gap's chord.
  plane_best_param,  ///< Out.
  plane_best_knot,   ///< Out.
  plane_excess,      ///< Out: (error / reach)^2. Above 1 where a lane without a solution failed.
  plane_weight,
  plane_gap_weight,
  plane_saved_gap_weight,
  plane_step,
  plane_drift,
  plane_span_excess,
  plane_span_rows,
  plane_next_excess,
  plane_along,
  plane_group,
  plane_zone,
  plane_saved_knot,
  plane_saved_weight,
  plane_saved_param,
  plane_saved_excess,
  plane_point,  ///< In: `dim` planes. The planes of `best_control_plane` follow, then working space.
};

/// Out: `dim` planes. Control point j is in the row of inner knot j, and the last degree + 1 follow the last row.
[[gnu::always_inline]] constexpr int best_control_plane(const SearchShape& shape) { return plane_point + shape.dim; }

[[gnu::always_inline]] constexpr int plane_count(const SearchShape& shape) {
  return plane_point + 3 * shape.dim + 3 * shape.degree;
}

/// Rows to allot for each plane. The count is odd so that the planes fall on different cache sets.
[[gnu::always_inline]] constexpr int plane_rows(int rows) { return (rows + max_fit_degree + 1) | 1; }

/// How each lane's curve must start or end. Its outer `order` control points are the blossom of a Taylor polynomial:
/// the sum over k of terms[k] times the k-th elementary symmetric function of their knots' distances from the end.
template <class Real>
struct LaneEnds {
  Real order[max_lanes];
  Real terms[max_fit_degree][max_fit_dim][max_lanes];
};

template <class Real>
struct SearchLanes {
  SearchShape shape;
  Schedule schedule;
  int rows;      ///< Of the longest lane.
  Real* planes;  ///< [plane_count, plane_rows, lanes]
  Real last_row[max_lanes];
  Real first_knot_row[max_lanes];  ///< Inner knots may sit from this row ...
  Real last_knot_row[max_lanes];   ///< ... to this one.
  Real fewest_spans[max_lanes];
  Real least_reach[max_lanes];  ///< The smallest reach of any row, and at most 1.
  LaneEnds<Real> head;
  LaneEnds<Real> tail;
  Real solved[max_lanes];  ///< Out: the spans of the best curve that passed every check; or 0, with the last try as the
                           ///< best.
};

/// A lane's result depends on that lane and the shape alone. Single precision takes cubics in 2 or 3 dimensions only.
BATTEN_KERNEL(void, search_floats, SearchLanes<float>&);
BATTEN_KERNEL(void, search_doubles, SearchLanes<double>&);

}  // namespace batten::kernels
