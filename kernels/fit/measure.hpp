// Measures a fitted curve row by row, and prepares the next pass: it estimates each row's foot point, for parameter
// correction, and raises the weights where the error is large.
#pragma once

#include "kernels/fit/stray.hpp"
#include "kernels/fit/substitute.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Each pass multiplies a weight by decay + gain * (squared error ratio), so it rises where the curve is near its bound
/// and sinks back elsewhere. That moves least squares toward the smallest largest error (Lawson 1961).
struct Reweighting {
  float decay, gain, most_factor;

  template <class V>
  BATTEN_INLINE V factor(V squared_error_ratio) const {
    return lesser(mul_add(squared_error_ratio, V(gain), V(decay)), V(most_factor));
  }
};
/// A row's weight holds steady at three quarters of its allowed error.
inline constexpr Reweighting row_reweighting{0.55F, 0.8F, 1.5F}, no_reweighting{1, 0, 1};
/// The weights of the gaps only rise. They start low, so that the first passes can move the parameters far.
inline constexpr Reweighting gap_reweighting{1.15F, 1.4F, 3};
/// The caps keep a row or gap that cannot be met from drowning its neighbours.
inline constexpr float most_row_weight = 39;  ///< Times its base.
inline constexpr float most_gap_weight = 16;  ///< Times its base.
/// A row gains this factor in weight when the curve strays after it.
inline constexpr float stray_row_gain = 1.5F;

/// A stray counts as at most this squared error ratio, since its size says little of how many more knots are needed.
inline constexpr float most_stray_ratio = 4;
/// The estimates of a stray take a gap for one cubic. They are raised by these factors where it is not: if it holds a
/// knot, or the degree is higher.
inline constexpr float knot_margin = 1.3F;
inline constexpr float high_degree_margin = 1.2F;
/// Against the polyline, this margin keeps the certificate from refusing what the search passed.
inline constexpr float polyline_margin = 1.05F;

/// A gap is looked at closely if its swing could use up its room. For a cubic that takes a factor of 1/4 here; this is
/// more, since the swing is only an estimate. A gap whose ends are far out fails anyway.
inline constexpr float close_swing = 0.4F, most_close_error = 1.2F;

/// One correction moves a parameter by at most this fraction of its gap, plus this many tolerances. A poor early curve
/// asks for longer steps, which leave the parameters in a state that later passes do not recover from.
inline constexpr float most_correction_fraction = 0.2F;
inline constexpr float most_correction = 0.45F;
/// Alternating between fit and correction converges slowly, so each step goes a little past the foot point.
inline constexpr float over_relaxation = 1.06F;
/// Added to the squared speed, which is about 1, so that the step stays bounded where the curve almost stops.
inline constexpr float speed_floor = 3e-3F;
/// In a coupled fit the tangential error keeps at least 1% of its weight, or the system would be singular on a line.
inline constexpr float most_tangential_freedom = 0.99F;

/// The weight of a gap whose curve is well within its allowed swing. A swing of that size, with two tolerances added so
/// that tiny gaps do not dominate, costs somewhat less than a row that is missed by the tolerance.
template <class V>
BATTEN_INLINE V base_gap_weight(V allowed_swing) {
  return V(0.4F) * rough_inverse((allowed_swing + V(2)) * (allowed_swing + V(2)));
}

struct PassOptions {
  bool reweighs = true;
  float tangential_discount = 1;  ///< See Schedule.
  /// The pass only shows where knots are needed. It does not look between the rows, and its curve is not kept.
  bool rows_only = false;
};

template <class Real>
struct PassResult {
  Mask<Real> passes = Vec<Real>(1) > Vec<Real>(0);  ///< The lanes that pass every check as they stand.
  Vec<Real> spans = Vec<Real>(1);
};

/// Checks the rows and gaps, from the last to the first.
template <class Real, class Size>
class RowChecker {
 public:
  using V = Vec<Real>;
  using Point = CurvePoint<V, Size::most_dim>;

  BATTEN_INLINE RowChecker(Table<Real> table, Size size, PassOptions options)
      : table_(table),
        size_(size),
        reweighting_(options.reweighs ? row_reweighting : no_reweighting),
        tangential_discount_(options.tangential_discount),
        least_foot_param_(table.end_param()) {
    const int dim = size.dim();
    BATTEN_EACH (int d = 0; d < dim; ++d) next_direction_[d] = V(0);
  }

  /// Measures the error at a row, and reweighs the row.
  BATTEN_INLINE Mask<Real> check_row(int row, Point& point) {
    const int dim = size_.dim();
    const V base_weight = table_[column_base_weight](row);
    V residual[Size::most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) residual[d] = table_[column_point](row, d) - point.position[d];
    V squared = dot(residual, residual, dim);
    if (size_.has_radius()) {
      const V sum = sqrt(dot(residual, residual, dim - 1)) + abs(residual[dim - 1]);
      squared = sum * sum;
    }
    const V tangential = size_.shape.params_fixed ? V(0) : estimate_foot(row, point, residual);
    point.squared_error = neg_mul_add(tangential, tangential_discount_, squared);
    point.squared_error_ratio = lesser(point.squared_error * base_weight, V(1e12F));
    table_[column_squared_error_ratio].set(row, point.squared_error_ratio);
    reweigh(row, point.squared_error_ratio);
    return squared * base_weight <= V(1);
  }

  /// Estimates the stray in the gap after a row, and reweighs the gap.
  template <bool FollowsChords>
  BATTEN_INLINE Mask<Real> check_gap(int row, const Point& from, const Point& to) const {
    const V allowed_swing = table_[column_allowed_swing](row), limit = table_[column_squared_stray_limit](row);
    const V width = table_[column_param](row + 1) - table_[column_param](row);
    const V worse_end = greater(from.squared_error_ratio, to.squared_error_ratio);
    const Swing<V> swing =
        swing_between(from, to, width, table_[column_overshoot](row), table_[column_overshoot](row + 1), size_.dim());
    const V most_swing = mul_add(greater(V(1) - worse_end, V(0)), V(2), allowed_swing);
    V stray = greater(swing.squared_across, swing.along * swing.along) * rough_inverse(most_swing * most_swing);
    stray = select(table_[column_knot].is_positive(row + 1), stray * V(knot_margin), stray);
    const V base = base_gap_weight(allowed_swing), factor = gap_reweighting.factor(stray);
    table_[column_gap_weight].set(row, clamp(table_[column_gap_weight](row) * factor, base, base * V(most_gap_weight)));

    // The hull costs as much as all the rest, so against the samples it is taken only where the swing could use up
    // the room that the ends leave. That room is at least (limit^2 - error^2) / (2 limit).
    const V room = limit - greater(from.squared_error, to.squared_error);
    const auto is_close = FollowsChords ? width > V(0)
                                        : worse_end < V(most_close_error) &&
                                              swing.squared_across * limit * V(close_swing) > room * abs(room);
    if (FollowsChords || any(is_close)) {
      // The sum of two errors, of centre and radius, is at most sqrt(2) times their norm.
      const float margin = (FollowsChords ? polyline_margin : 1) * (size_.degree() > 3 ? high_degree_margin : 1) *
                           (size_.has_radius() ? 2 : 1);
      const V away = squared_chord_distance(from, to, width, table_[column_point], row, size_.dim()) * V(margin) *
                     rough_inverse(limit);
      stray = select(is_close, greater(away, stray), stray);
      const auto gains = is_close && (FollowsChords ? stray : away) > V(1);
      table_[column_weight].set_where(gains, row, capped_weight(row, table_[column_weight](row) * V(stray_row_gain)));
    }
    const auto strays = stray > V(1) && width > V(0);
    const V at_row = from.squared_error_ratio;
    table_[column_squared_error_ratio].set(row,
                                           select(strays, greater(lesser(stray, V(most_stray_ratio)), at_row), at_row));
    return complement(strays);
  }

 private:
  BATTEN_INLINE void reweigh(int row, V squared_error_ratio) const {
    const V factor = reweighting_.factor(squared_error_ratio);
    const V weight = greater(table_[column_weight](row) * factor, table_[column_base_weight](row));
    table_[column_weight].set(row, capped_weight(row, weight));
  }

  BATTEN_INLINE V capped_weight(int row, V weight) const {
    return lesser(weight, table_[column_base_weight](row) * V(most_row_weight));
  }

  /// Projects the residual on the tangent, which gives the parameter of the foot point (Hoschek 1988). Returns the part
  /// of the squared error that a move to it would remove.
  BATTEN_INLINE V estimate_foot(int row, Point& point, const V* residual) {
    const int dim = size_.dim();
    const V param = table_[column_param](row), swing = table_[column_allowed_swing](row);
    point.squared_speed = dot(point.velocity, point.velocity, dim);
    const V per_speed = rough_inverse_root(point.squared_speed + V(speed_floor));
    const V along = dot(residual, point.velocity, dim) * per_speed;
    const V most = select(table_[column_lock](row) == V(locked_in_gap), V(0),
                          mul_add(swing, V(most_correction_fraction), V(most_correction)));
    const V foot = param + clamp(along * per_speed * V(over_relaxation), -most, most);
    least_foot_param_ = select(param < table_.end_param(), lesser(foot, least_foot_param_), least_foot_param_);
    table_[column_foot_param].set(row, foot);
    table_[column_least_foot_param].set(row, least_foot_param_);
    const bool couples = Size::tuned && dim <= table_.in->schedule.most_coupled_dim;
    return along * along * (couples ? tangential_freedom(row, point, per_speed, swing) : V(1));
  }

  /// The fraction of a row's tangential error that a coupled fit ignores. It is less where the curve bends or the next
  /// row is near, since the tangent then stands for the curve over a short way only. Also fills the tangent columns.
  BATTEN_INLINE V tangential_freedom(int row, const Point& point, V per_speed, V gap) {
    const int dim = size_.dim();
    V squared_turn(1e-12F);
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      const V direction = point.velocity[d] * per_speed, change = direction - next_direction_[d];
      squared_turn = mul_add(change, change, squared_turn);
      next_direction_[d] = direction;
    }
    const V per_gap = rough_inverse(gap + V(1)), turn = squared_turn * rough_inverse_root(squared_turn);
    const V freedom = greater(neg_mul_add(mul_add(turn, V(2), per_gap), per_gap, V(most_tangential_freedom)), V(1e-6F));
    if constexpr (Size::tuned) {
      const V root = freedom * rough_inverse_root(freedom);
      BATTEN_EACH (int d = 0; d < dim; ++d) table_[size_.tangent()].set(row, next_direction_[d] * root, d);
    }
    return freedom;
  }

  Table<Real> table_;
  Size size_;
  Reweighting reweighting_;
  V tangential_discount_;
  V least_foot_param_;
  V next_direction_[Size::most_dim];
};

/// Substitutes back for the control points, and checks the curve in the same sweep. Leaves in each row its squared
/// error ratio, its foot parameter, and its weights for the next pass.
template <class Real, class Size>
PassResult<Real> measure(Table<Real> table, const Size size, PassOptions options) {
  using V = Vec<Real>;
  BackSubstitution<Real, Size> span(table, size);
  RowChecker<Real, Size> checker(table, size, options);
  PassResult<Real> result;
  const bool checks_gaps = !options.rows_only && !size.shape.params_fixed && size.degree() > 1;
  CurvePoint<V, Size::most_dim> points[sweep_rows + 1];  // At the rows from `top` down.
  for (int top = table.rows; top > 0; top -= sweep_rows) {
    const int count = top < sweep_rows ? top : sweep_rows, first_gap = top == table.rows ? 2 : 1;
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) {
      const auto has_knot = table[column_knot].is_positive(top - i);
      span.evaluate(table, size, top - i, points[i]);
      span.step_back(has_knot, table, size, top - i);
      result.spans = select(has_knot, result.spans + V(1), result.spans);
    }
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) result.passes = checker.check_row(top - i, points[i]) && result.passes;
    if (checks_gaps && size.shape.follows_chords) {
#pragma GCC unroll 1
      for (int i = first_gap; i <= count; ++i)
        result.passes = checker.template check_gap<true>(top - i, points[i], points[i - 1]) && result.passes;
    } else if (checks_gaps) {
#pragma GCC unroll 1
      for (int i = first_gap; i <= count; ++i)
        result.passes = checker.template check_gap<false>(top - i, points[i], points[i - 1]) && result.passes;
    }
    points[0] = points[count];
  }
  return result;
}

}  // namespace batten::kernels::BATTEN_ISA
