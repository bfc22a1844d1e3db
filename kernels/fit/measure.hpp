// The second half of a pass: substitutes back for the control points, and checks the curve.
#pragma once

#include "kernels/fit/check_rows.hpp"
#include "kernels/fit/substitute.hpp"

namespace batten::kernels::BATTEN_ISA {

struct PassOptions {
  Metric metric = Metric::point;
  float discount = 1;  ///< See Step.
  bool reweighs = true;
  bool is_last = false;         ///< No pass follows, so the parameters need no correction.
  bool finds_jumps = false;     ///< For a removal or a move of the knots.
  bool finds_tangents = false;  ///< For a coupled fit.
  bool checks_bends = false;    ///< In a coupled fit: a curve with a kink does not pass.
  float damping = 1;            ///< Scales the weight that the tangential error keeps in that fit.
  float reach = 1;              ///< Scales how far a correction may move a parameter.
};

template <class Real>
struct PassResult {
  Mask<Real> passes = Vec<Real>(1) > Vec<Real>(0);  ///< The lanes that pass every check as they stand.
  Vec<Real> spans = Vec<Real>(1);
};

/// The checks of a few rows that follow those of their errors. `points` holds the curve at the row that came before
/// them, and then at `count` rows from `first` on, in steps of `Way`.
template <int Way, class Real, class Size>
BATTEN_INLINE Mask<Real> check_between_rows(RowChecker<Real, Size>& checker, const Size size, PassOptions options,
                                            int first, int count, bool is_start,
                                            CurvePoint<Vec<Real>, Size::most_dim>* points) {
  auto passes = Vec<Real>(1) > Vec<Real>(0);
  if (Size::can_couple && options.finds_tangents) {
#pragma GCC unroll 1
    for (int i = 0; i < count; ++i) checker.set_tangent(first + Way * i, points[i + 1], options.damping);
  }
  const bool checks_gaps = options.metric != Metric::rough && !size.shape.params_fixed && size.degree() > 1;
  constexpr int from = Way > 0 ? 0 : 1, to = 1 - from;
  if (checks_gaps && size.shape.follows_chords) {
#pragma GCC unroll 1
    for (int i = is_start ? 1 : 0; i < count; ++i)
      passes = checker.template check_gap<true>(first + Way * i - to, points[i + from], points[i + to]) && passes;
  } else if (checks_gaps) {
#pragma GCC unroll 1
    for (int i = is_start ? 1 : 0; i < count; ++i)
      passes = checker.template check_gap<false>(first + Way * i - to, points[i + from], points[i + to]) && passes;
  }
  if (Size::coupled && options.checks_bends) {
#pragma GCC unroll 1
    for (int i = is_start ? 1 : 0; i < count; ++i)
      passes = checker.check_bend(first + Way * i - to, points[i + from], points[i + to]) && passes;
  }
  points[0] = points[count];
  return passes;
}

/// Checks the curve at the rows' present parameters, in the sweep that substitutes. Leaves in each row its squared
/// error ratio, its foot point, and its weights for the next pass.
template <class Real, class Size>
PassResult<Real> measure_at_params(Table<Real> table, const Size size, PassOptions options) {
  using V = Vec<Real>;
  BackSubstitution<Real, Size> span(table, size);
  FootFinder<Real> feet(table, options.reach);
  RowChecker<Real, Size> checker(table, size, options.reweighs, options.discount);
  PassResult<Real> result;
  CurvePoint<V, Size::most_dim> points[sweep_rows + 1];
  for (int top = table.rows; top > 0; top -= sweep_rows) {
    const int count = top < sweep_rows ? top : sweep_rows;
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) {
      span.pass_row(table, size, top - i, options.finds_jumps, points[i]);
      result.spans = select(table[column_knot].is_positive(top - i), result.spans + V(1), result.spans);
    }
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) {
      points[i].param = table[column_param](top - i);
      points[i].squared_along = V(0);
      if (!size.shape.params_fixed) {
        const V step = project_on_tangent(points[i], size.dim());
        if (!options.is_last) feet.set_foot(top - i, step);
      }
      result.passes = checker.check_row(top - i, points[i]) && result.passes;
    }
    result.passes =
        check_between_rows<-1>(checker, size, options, top - 1, count, top == table.rows, points) && result.passes;
  }
  return result;
}

/// The same without the foot points, and with no look between the rows.
template <class Real, class Size>
PassResult<Real> measure_rows(Table<Real> table, const Size size) {
  using V = Vec<Real>;
  BackSubstitution<Real, Size> span(table, size);
  RowChecker<Real, Size> checker(table, size, true, 0);
  PassResult<Real> result;
  for (int row = table.rows - 1; row >= 0; --row) {
    CurvePoint<V, Size::most_dim> point;
    span.pass_row(table, size, row, false, point);
    point.squared_along = V(0);
    checker.check_row(row, point);
    result.spans = select(table[column_knot].is_positive(row), result.spans + V(1), result.spans);
  }
  return result;
}

/// A cubic's point at `step` from the row's parameter in the fit.
template <class Real, class Size>
BATTEN_INLINE void evaluate_near(const Table<Real>& table, const Size size, int row, Vec<Real> step,
                                 CurvePoint<Vec<Real>, Size::most_dim>& point) {
  using V = Vec<Real>;
  const int dim = size.dim();
  const auto motion = table[size.motion()];
  BATTEN_EACH (int d = 0; d < dim; ++d) {
    const V cubic = step * table[size.leading()](row, d), bend = mul_add(motion(row, 2 * dim + d), V(0.5F), cubic);
    const V mean_velocity = mul_add(step, bend, motion(row, dim + d));
    point.residual[d] = neg_mul_add(step, mean_velocity, motion(row, d));
    point.velocity[d] = mul_add(step, bend + cubic, mean_velocity);
    point.position[d] = table[column_point](row, d) - point.residual[d];
  }
}

/// A coupled fit leaves errors along the curve, so this moves the rows to their foot points, and checks them there in a
/// second sweep. A row that has a knot locked on it is checked where it was.
template <class Real, class Size>
PassResult<Real> measure_at_feet(Table<Real> table, const Size size, PassOptions options) {
  using V = Vec<Real>;
  PassResult<Real> result;
  CurvePoint<V, Size::most_dim> points[sweep_rows + 1];
  BackSubstitution<Real, Size> span(table, size);
  FootFinder<Real> feet(table, options.reach);
  for (int row = table.rows - 1; row >= 0; --row) {
    CurvePoint<V, Size::most_dim> point;
    span.pass_row(table, size, row, options.finds_jumps, point);
    feet.set_foot(row, project_on_tangent(point, size.dim()));
    result.spans = select(table[column_knot].is_positive(row), result.spans + V(1), result.spans);
  }

  RowMover<Real> mover(table);
  RowChecker<Real, Size> checker(table, size, options.reweighs, options.discount);
  const V end = table.end_param();
  V previous(-1);
  for (int first = 0; first < table.rows; first += sweep_rows) {
    const int count = first + sweep_rows < table.rows ? sweep_rows : table.rows - first;
#pragma GCC unroll 1
    for (int i = 1, row = first; i <= count; ++i, ++row) {
      const V before = table[column_param](row), moved = row > 0 ? mover.move(row) : before;
      const V param = select(table[column_lock](row) >= V(locked_on_row), before, moved);
      result.passes = result.passes && (param > previous || param == end);
      table[column_checked_param].set(row, points[i].param = previous = param);
      evaluate_near(table, size, row, param - before, points[i]);
    }
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) {
      project_on_tangent(points[i], size.dim());
      result.passes = checker.check_row(first + i - 1, points[i]) && result.passes;
    }
    result.passes = check_between_rows<1>(checker, size, options, first, count, first == 0, points) && result.passes;
  }
  return result;
}

}  // namespace batten::kernels::BATTEN_ISA
