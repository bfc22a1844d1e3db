// Checks a fitted curve row by row, and prepares the next pass: it raises the weights where the error is large.
#pragma once

#include "kernels/fit/feet.hpp"
#include "kernels/fit/stray.hpp"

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
/// A row's weight holds steady at seven tenths of its allowed error.
inline constexpr Reweighting row_reweighting{0.55F, 0.92F, 1.5F}, no_reweighting{1, 0, 1};
/// The weights of the gaps only rise. They start low, so that the first passes can move the parameters far.
inline constexpr Reweighting gap_reweighting{1.3F, 1, 3};
/// The caps keep a row or gap that cannot be met from drowning its neighbours.
inline constexpr float most_row_weight = 50;  ///< Times its base.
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

/// In a descent, a bend with a radius below a fifth of the tolerance is a kink, unless the data turn back there.
inline constexpr float most_curvature = 5;
/// In a coupled fit the tangential error keeps some of its weight, or the system would be singular on a line.
inline constexpr float least_tangential_weight = 0.005F;

/// The weight of a gap whose curve is well within its allowed swing. A swing of that size costs somewhat less than a
/// row that is missed by the tolerance.
template <class V>
BATTEN_INLINE V base_gap_weight(V per_gap) {
  return per_gap * per_gap * V(0.43F);
}

/// Takes the rows in order, in either direction.
template <class Real, class Size>
class RowChecker {
 public:
  using V = Vec<Real>;
  using Point = CurvePoint<V, Size::most_dim>;

  BATTEN_INLINE RowChecker(Table<Real> table, Size size, bool reweighs, float discount)
      : table_(table),
        size_(size),
        reweighting_(reweighs ? row_reweighting : no_reweighting),
        tangential_discount_(discount) {
    const int dim = size.dim();
    BATTEN_EACH (int d = 0; d < dim; ++d) direction_[d] = V(0);
  }

  /// Measures the error at a row, and reweighs the row.
  BATTEN_INLINE Mask<Real> check_row(int row, Point& point) {
    const int dim = size_.dim();
    const V base_weight = table_[column_base_weight](row);
    V squared = dot(point.residual, point.residual, dim);
    if (size_.has_radius()) {
      const V sum = sqrt(dot(point.residual, point.residual, dim - 1)) + abs(point.residual[dim - 1]);
      squared = sum * sum;
    }
    point.squared_error = neg_mul_add(point.squared_along, tangential_discount_, squared);
    point.squared_error_ratio = lesser(point.squared_error * base_weight, V(1e12F));
    table_[column_squared_error_ratio].set(row, point.squared_error_ratio);
    reweigh(row, point.squared_error_ratio);
    return squared * base_weight <= V(1);
  }

  /// Estimates the stray in the gap after a row, and reweighs the gap.
  template <bool FollowsChords>
  BATTEN_INLINE Mask<Real> check_gap(int row, const Point& from, const Point& to) const {
    const V allowed_swing = table_[column_allowed_swing](row), limit = table_[column_squared_stray_limit](row);
    const V width = to.param - from.param;
    const V worse_end = greater(from.squared_error_ratio, to.squared_error_ratio);
    const Swing<V> swing =
        swing_between(from, to, width, table_[column_overshoot](row), table_[column_overshoot](row + 1), size_.dim());
    const V most_swing = mul_add(greater(V(1) - worse_end, V(0)), V(2), allowed_swing);
    V stray = greater(swing.squared_across, swing.along * swing.along) * rough_inverse(most_swing * most_swing);
    stray = select(table_[column_knot].is_positive(row + 1), stray * V(knot_margin), stray);
    if (weighs_gaps_) {
      const V base = base_gap_weight(table_[column_per_gap](row)), factor = gap_reweighting.factor(stray);
      table_[column_gap_weight].set(row,
                                    clamp(table_[column_gap_weight](row) * factor, base, base * V(most_gap_weight)));
    }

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

  /// False where the curve all but stops in the gap after a row, and so makes a kink that the data do not have.
  BATTEN_INLINE Mask<Real> check_bend(int row, const Point& from, const Point& to) const {
    const int dim = size_.dim();
    V change[Size::most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) change[d] = to.velocity[d] - from.velocity[d];
    const V squared_change = dot(change, change, dim) + V(1e-12F), along = dot(from.velocity, change, dim);
    const V slowest = clamp(-along * rough_inverse(squared_change), V(0), V(1));
    const V squared_speed = mul_add(mul_add(squared_change, slowest, along + along), slowest, from.squared_speed);
    const V most = (to.param - from.param) * squared_speed * V(most_curvature);
    const V squared_wedge = neg_mul_add(along, along, from.squared_speed * squared_change);
    const auto kinks = squared_wedge > most * most * squared_speed && to.param > from.param &&
                       table_[column_overshoot](row) + table_[column_overshoot](row + 1) == V(0);
    table_[column_gap_weight].set_where(kinks, row, table_[column_gap_weight](row) * V(2));
    return complement(kinks);
  }

  /// Fills the tangent columns. A coupled fit ignores less of the tangential error where the curve bends or the last
  /// row is near, since the tangent then stands for the curve over a short way only.
  BATTEN_INLINE void set_tangent(int row, const Point& point, float damping) {
    const int dim = size_.dim();
    const V per_speed = rough_inverse_root(point.squared_speed + V(1e-6F)),
            per_gap = table_[column_per_gap](Size::coupled && row > 0 ? row - 1 : row);
    V turn(0);
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      const V direction = point.velocity[d] * per_speed;
      turn = turn + abs(direction - direction_[d]);
      direction_[d] = direction;
    }
    const V kept = mul_add(mul_add(per_gap, V(0.6F), turn), per_gap, V(least_tangential_weight));
    // A lane's last row gets none, since what comes after it depends on the other lanes.
    const V root = select(point.param < end_, sqrt(greater(neg_mul_add(kept, V(damping), V(1)), V(0))), V(0));
    BATTEN_EACH (int d = 0; d < dim; ++d) table_[size_.tangent()].set(row, direction_[d] * root, d);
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

  Table<Real> table_;
  Size size_;
  Reweighting reweighting_;
  V tangential_discount_;

  bool weighs_gaps_ = !asks_fairness<Size>(table_.in->schedule) || size_.dim() <= table_.in->schedule.most_coupled_dim;
  V end_ = table_.end_param();
  V direction_[Size::most_dim];
};

}  // namespace batten::kernels::BATTEN_ISA
