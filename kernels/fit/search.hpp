// The search for a spline with few knots, on one piece of a curve in each lane.
//
// Every array is indexed by row, and a row holds one point of each lane. A gap between rows holds at most one knot, so
// a mask says where each lane's spans change, and a whole least-squares fit with different knots in every lane needs no
// gather or branch. Lengths are in units of the tolerance.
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

/// Cubics in two and three dimensions have code of their own, single precision, and distance along the normal.
[[gnu::always_inline]] constexpr bool is_tuned(const SearchShape& shape) {
  return shape.degree == 3 && shape.dim <= 3 && !shape.has_radius;
}

/// How long a search goes on.
struct Schedule {
  int relaxing_rounds = 0;        ///< Rounds that spread the knots so as to even out the error ...
  float generosity = 1;           ///< ... and give this many times the spans that it seems to call for.
  int growing_rounds = 0;         ///< Rounds that add knots where the curve fails.
  int thinning_rounds = 0;        ///< Rounds that try to do without knots.
  int mending_passes = 0;         ///< At most this many more, for lanes whose curve does not pass yet ...
  int passes_per_mending = 1;     ///< ... of which every so many add knots ...
  int narrow_mending_passes = 0;  ///< ... at first to the failing spans alone.
  int polishing_trials = 0;       ///< If above 0, this many trials of the random search replace all of the above.
  int most_coupled_dim = 0;       ///< Up to this dimension, the rounds measure distance along the normal.
  float mending_generosity = 1;
  /// The share of a miss along the curve that mending at first leaves to the sliding of its row. It falls to 0.
  float trust = 1;
  /// The weight of a cubic's third derivative. It stills the swings that fit the rows no worse than a fair curve does.
  float fairness = 0;
};

/// Parameters stay this share of a lane's length apart.
template <class Real>
inline constexpr Real least_gap = Real(sizeof(Real) == 4 ? 5e-7 : 1e-13);

/// The planes from `plane_param` on that a trial changes.
inline constexpr int state_planes = 5;

/// What `plane_hold` adds up. A knot that is held on its row is never between rows, so the gap is one polynomial.
inline constexpr float held_in_gap = 1;
inline constexpr float held_on_row = 2;

/// A plane holds a vector for each row. These exist for every shape.
enum Plane : int {
  plane_best_param,  ///< Out.
  plane_best_knot,   ///< Out.
  plane_saved,
  plane_base = plane_saved + state_planes,
  plane_span_excess = plane_base + state_planes,
  plane_span_end,
  plane_along,
  plane_group,
  plane_group_demand,
  plane_wanted,
  plane_lowest,
  plane_param,   ///< In, with `has_params`: increasing from 0.
  plane_knot,    ///< The knot in the gap that ends on this row, or 0. In, with `has_knots`: the share before it.
  plane_excess,  ///< Out: (error / reach)^2. Above 1 where a lane without a solution failed.
  plane_weight,
  plane_gap_weight,
  plane_hold,
  plane_overshoot,   ///< The share of a chord by which the velocity at the row may point backwards.
  plane_strictness,  ///< In: the reach, which the curve must pass within. Then 1 / reach^2, and 0 past the end.
  plane_bulge,       ///< How far the velocity over the gap to the next row may differ from that gap's chord.
  plane_point,       ///< In: `dim` planes. The planes of `best_control_plane` follow, then working space.
};

/// Out: `dim` planes. Control point j is in the row of inner knot j, and the last degree + 1 follow the last row.
[[gnu::always_inline]] constexpr int best_control_plane(const SearchShape& shape) { return plane_point + shape.dim; }

/// The count is odd so that the rows fall on different cache sets.
[[gnu::always_inline]] constexpr int plane_count(const SearchShape& shape) {
  const int multipliers = is_tuned(shape) ? shape.dim * (4 * shape.dim - 1) : shape.degree;
  return (plane_point + 4 * shape.dim + 2 * shape.degree + multipliers) | 1;
}

/// Rows to allot.
[[gnu::always_inline]] constexpr int plane_rows(int rows) { return rows + max_fit_degree + 1; }

/// How each lane's curve must start or end. Its outer `order` control points are the blossom of a Taylor polynomial:
/// the sum over k of terms[k] times the k-th elementary symmetric function of their knots' distances from the end.
template <class Real>
struct LaneEnds {
  Real order[max_lanes];
  Real is_free[max_lanes];  ///< 1 if the end's row holds the curve to nothing.
  Real terms[max_fit_degree][max_fit_dim][max_lanes];
};

template <class Real>
struct SearchLanes {
  SearchShape shape;
  Schedule schedule;
  int rows;         ///< Of the longest lane.
  Real* planes;     ///< [plane_rows, plane_count, lanes]
  bool has_params;  ///< Otherwise they start in step with the distances between the rows.
  bool has_knots;   ///< Otherwise they start on evenly spaced rows, which make `first_spans`.
  Real first_spans[max_lanes];
  Real last_row[max_lanes];
  Real length[max_lanes];      ///< The parameter of the last row.
  Real anchor_row[max_lanes];  ///< A row whose knot must stay, or -1.
  Real fewest_spans[max_lanes];
  Real hold[max_lanes];         ///< `held_on_row` or 0.
  Real reach_share[max_lanes];  ///< Scales the reaches, to leave room for rounding.
  Real bulge_share[max_lanes];
  Real least_reach[max_lanes];  ///< Working space.
  LaneEnds<Real> head;
  LaneEnds<Real> tail;
  Real solved[max_lanes];  ///< Out: the spans of the best curve that passed every check; or 0, with the last try as the
                           ///< best.
};

/// A lane's result depends on that lane and the shape alone. Single precision takes the tuned shapes only.
BATTEN_KERNEL(void, search_floats, SearchLanes<float>&);
BATTEN_KERNEL(void, search_doubles, SearchLanes<double>&);

}  // namespace batten::kernels
