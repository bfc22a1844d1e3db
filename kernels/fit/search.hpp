// The interface of the knot search, which looks for a spline with few knots on one segment of a curve in each lane.
//
// The data are a table. Row i holds data point i of every lane, and a column holds one quantity, such as the point's
// parameter. The gap between two rows holds at most one knot, so a mask says in which lanes a new span starts. A whole
// least-squares fit with different knots in every lane then needs no gather and no branch. The price is that a segment
// cannot have more knots than rows. Lengths are in units of the tolerance.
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
  bool follows_chords;  ///< The curve may not bulge from the chords, so most gaps are near their limit.
  bool params_fixed;    ///< The rows' parameters are given, and are not corrected.
};

/// Degrees 2 to 5 in two and three dimensions have code of their own, and single precision.
[[gnu::always_inline]] constexpr bool is_tuned(const SearchShape& shape) {
  return shape.degree >= 2 && shape.degree <= 5 && shape.dim <= 3 && !shape.has_radius;
}

/// The cubics among them also have distance along the normal, and free knots.
[[gnu::always_inline]] constexpr bool is_tuned_cubic(const SearchShape& shape) {
  return shape.degree == 3 && is_tuned(shape);
}

/// How a step changes the knots. knot_search.hpp describes each.
enum class Change : char { none, redistribute, insert, insert_wide, remove };

/// What a pass minimises, and checks.
enum class Metric : char {
  /// The distance from each row to the curve at the row's parameter, only to show where knots are needed. Such a pass
  /// does not look between the rows, and its curve is not kept. The parameters stay as they are.
  fixed,
  rough,  ///< The same, but the parameters are then corrected.
  point,  ///< The same distance, with all the checks.
  /// Mostly the distance along the normal (Wang, Pottmann and Liu 2006), which converges in fewer passes that cost
  /// twice as much. The rows are checked at their foot points.
  normal,
};

/// A change of the knots, and then a pass, which is one least-squares fit.
struct Step {
  Change change = Change::none;
  /// The spans that are given for each one that the errors seem to call for. For a removal, the squared error ratio up
  /// to which it stays, since later passes make up for a little.
  float amount = 1;
  Metric metric = Metric::point;
  /// The fraction of the tangential error that the next change ignores, because parameter correction will remove it.
  float discount = 1;
};

inline constexpr int max_steps = 24;

struct Schedule {
  Step steps[max_steps];
  int step_count = 0;
  int descent_rounds = 0;    ///< Of descent.hpp, which follow the steps.
  int most_coupled_dim = 0;  ///< Above this dimension, `Metric::normal` means `Metric::point`.
  /// The weight of a penalty on a cubic's third derivative. It keeps spare knots from making the curve wavy, and
  /// takes the place of the gaps' terms, which cost more. A coupled pass keeps those instead.
  float fairness = 0;
  float first_density = 0.6F;  ///< Scales the number of spans that first_knots.hpp gives.
};

/// Neighbouring parameters differ by at least this fraction of the segment's last, which is a few roundings.
template <class Real>
inline constexpr Real least_gap = Real(sizeof(Real) == 4 ? 5e-7 : 1e-13);

/// The number of columns from `column_param` on that a pass changes. Saving them lets a change be undone.
inline constexpr int state_columns = 8;

/// `column_lock` holds the sum of the locks on a row.
inline constexpr float locked_in_gap = 1;  ///< The row keeps its parameter, and its knot stays in its gap.
inline constexpr float locked_on_row = 2;  ///< A knot lies exactly on the row, so that the gap is one polynomial.

/// The columns that every shape has. Each is one vector wide.
enum Column : int {
  column_best_param,  ///< Out: the parameters of the best curve.
  column_best_knot,   ///< Out: its knots, laid out as in `column_knot`.
  column_scratch,
  column_param = column_scratch + 7,  ///< The row's parameter, increasing from 0. In, with `has_params`.
  column_knot,                        ///< The knot in the gap that ends on this row, or 0.
  /// (error / allowed error)^2 at the row, or in the gap after it. Out: above 1 where an unsolved lane fails.
  column_squared_error_ratio,
  column_weight,        ///< Of the row in the least-squares sum.
  column_gap_weight,    ///< Of the term that asks the velocity to follow the chord of the gap after the row.
  column_removal_cost,  ///< About the error that removing the row's knot would add, over the allowed one.
  column_squared_jump,  ///< Of the highest derivative at that knot, mostly across the curve.
  column_jump_product,  ///< The dot product of that jump and the one at the knot before.
  column_lock,
  column_overshoot,      ///< The fraction of a chord by which the velocity at the row may point backwards.
  column_base_weight,    ///< 1 / (allowed error)^2. It is 0 past the lane's end, so that those rows change nothing.
  column_allowed_swing,  ///< How far the velocity over the gap after the row may differ from the gap's chord.
  column_per_gap,        ///< One over that, with about two tolerances added so that tiny gaps do not dominate.
  column_squared_stray_limit,  ///< The square of how far the curve may be from that chord.
  column_point,                ///< In: `dim` columns. Those of `best_control_column` follow, and then working space.

  // Each of the values below is needed for one step only, so they share the seven scratch columns.
  // From the caller to `initialise_rows`:
  column_arc_length = column_scratch + 2,     ///< Along the rows, from the first.
  column_gap_length = column_scratch + 3,     ///< From the row to the next.
  column_allowed_stray = column_scratch + 4,  ///< In: how near the curve must stay to the chord after the row.
  column_knot_fraction = column_scratch + 5,  ///< In, with `has_knots`: where in the gap its knot lies, or 0.
  column_allowed_error = column_scratch + 6,  ///< In: how near the curve must pass the row.
  // Within `place_knots`:
  column_span_error = column_scratch,         ///< The largest squared error ratio from the row to the end of its span.
  column_span_end = column_scratch + 1,       ///< The knot at which that span ends.
  column_needed_so_far = column_scratch + 2,  ///< The spans needed from the start of the row's group up to the row.
  column_group_count = column_scratch + 3,    ///< In the row after a group: its new number of spans. Elsewhere -1.
  column_group_needed = column_scratch + 4,   ///< In the same row: the spans that the whole group needs.
  // Within `place_first_knots`, which also uses the three above:
  column_knot_density = column_scratch,
  // Within `remove_knots`:
  column_knots_to_removal = column_scratch,  ///< From the row's knot to the next that goes. 0 if it goes itself.
  // Within `step_knots`:
  column_knot_room = column_scratch,  ///< The shorter of the two spans beside the knot at which the row's span starts.
  // Within `undo_failed_zones`:
  column_zone_error = column_scratch + 2,  ///< The largest squared error ratio from the row to the end of its zone.
  // Within a pass:
  column_checked_param = column_scratch,  ///< The parameter at which the row was checked.
  column_stiffness =
      column_scratch + 1,  ///< The most that the highest derivative changes if no control point moves by over 2.
  column_foot_param = column_scratch + 5,        ///< An estimate of the parameter of the row's foot point.
  column_least_foot_param = column_scratch + 6,  ///< The least of those from this row on.
};

/// Out: `dim` columns. Control point j is in the row of inner knot j, and the last degree + 1 follow the last row.
[[gnu::always_inline]] constexpr int best_control_column(const SearchShape& shape) { return column_point + shape.dim; }

/// The copies of the state that end a row: one to undo a removal, and in a descent the last state that passed.
[[gnu::always_inline]] constexpr int state_copies(const Schedule& schedule) {
  if (schedule.descent_rounds > 0) return 2;
  for (int i = 0; i < schedule.step_count; ++i) {
    if (schedule.steps[i].change == Change::remove) return 1;
  }
  return 0;
}

/// The count is odd so that the rows fall on different cache sets.
[[gnu::always_inline]] constexpr int column_count(const SearchShape& shape, const Schedule& schedule) {
  const int free_knots = schedule.descent_rounds > 0 ? 1 : 0, block = shape.dim + free_knots;
  const bool may_couple = is_tuned_cubic(shape) && shape.dim <= schedule.most_coupled_dim;
  const int solver = 4 * shape.degree + (may_couple ? block * (4 * block - 1 - free_knots) : shape.degree);
  const int work = 5 * shape.dim + (solver > 3 * shape.dim ? solver : 3 * shape.dim);
  return (column_point + work + state_copies(schedule) * state_columns) | 1;
}

/// The rows to allocate for `rows` data points.
[[gnu::always_inline]] constexpr int table_rows(int rows) { return rows + max_fit_degree + 1; }

/// How each lane's curve must start or end. Its outer `order` control points are the blossom of a Taylor polynomial:
/// the sum over k of terms[k] times the k-th elementary symmetric function of their knots' distances from the end.
template <class Real>
struct LaneEnds {
  Real order[max_lanes];
  Real ignores_row[max_lanes];  ///< 1 if the curve need not pass near the row at this end.
  Real terms[max_fit_degree][max_fit_dim][max_lanes];
};

template <class Real>
struct SearchLanes {
  SearchShape shape;
  Schedule schedule;
  int rows;         ///< Of the longest lane.
  Real* table;      ///< [table_rows, column_count, lanes]
  bool has_params;  ///< Otherwise the first parameters go by chord length.
  bool has_knots;   ///< Otherwise first_knots.hpp places them, and makes at most `most_first_spans` spans.
  Real most_first_spans[max_lanes];
  Real last_row[max_lanes];
  Real last_param[max_lanes];
  Real fixed_knot_row[max_lanes];  ///< A row whose knot must stay on it, or -1.
  Real fewest_spans[max_lanes];
  Real lock[max_lanes];         ///< Of every row: `locked_on_row` or 0.
  Real error_scale[max_lanes];  ///< Scales the allowed errors, to leave room for rounding.
  Real swing_scale[max_lanes];  ///< A gap's allowed swing is its length times this.
  LaneEnds<Real> head;
  LaneEnds<Real> tail;
  /// Out: the spans of the best curve that passed every check. If none did, 0, and the last curve counts as the best.
  Real best_spans[max_lanes];
};

/// A lane's result depends on that lane and the shape alone. Single precision takes the tuned shapes only.
BATTEN_KERNEL(void, search_floats, SearchLanes<float>&);
BATTEN_KERNEL(void, search_doubles, SearchLanes<double>&);

}  // namespace batten::kernels
