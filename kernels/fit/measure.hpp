// Checks a fitted curve row by row, and works out what each row wants of the next pass.
#pragma once

#include "kernels/fit/substitute.hpp"

namespace batten::kernels::BATTEN_ISA {

/// A weight is multiplied in each pass by decay + gain * excess, so it rises where the curve is near its bound and
/// sinks back elsewhere. That bends least squares toward the smallest largest error (Lawson 1961).
struct Reweighting {
  float decay, gain, most_factor;

  template <class V>
  BATTEN_INLINE V factor(V excess) const {
    return lesser(mul_add(excess, V(gain), V(decay)), V(most_factor));
  }
};
inline constexpr Reweighting row_reweighting{0.55F, 0.8F, 1.5F}, no_reweighting{1, 0, 1};
/// Those of the gaps only rise. They start low so that the first passes may slide the rows far.
inline constexpr Reweighting gap_reweighting{1.15F, 1.4F, 3};
inline constexpr float most_row_weight = 39;
inline constexpr float most_gap_weight = 16;  ///< Times its base.

/// A stray counts as at most this excess, since it says little of how many more knots are needed.
inline constexpr float most_stray_excess = 4;
/// A gap with a knot in it is not one cubic, so its stray is taken as this much larger.
inline constexpr float knot_caution = 1.3F;

/// A row slides in one pass by at most this share of its gap, plus this many tolerances. Longer steps, which a poor
/// early curve asks for, leave the parameters in a state that later passes do not recover from.
inline constexpr float most_slide_share = 0.2F;
inline constexpr float most_slide = 0.45F;

/// The weight of a gap that is well within its bulge.
template <class V>
BATTEN_INLINE V base_gap_weight(V bulge) {
  return V(0.4F) * rough_inverse((bulge + V(2)) * (bulge + V(2)));
}

struct Steering {
  bool reweighs = true;
  /// The share of a miss along the curve that sliding the row is taken to cure. It cures none where the data turn back.
  float trust = 1;
  /// The pass only shows where knots are needed. It looks at the rows alone, and its curve is not kept.
  bool is_probe = false;
};

template <class Real>
struct Verdict {
  Mask<Real> passes = Vec<Real>(1) > Vec<Real>(0);  ///< The lanes that pass every check as they stand.
  Vec<Real> spans = Vec<Real>(1);
};

template <class Real, class Size>
class Judge {
 public:
  using V = Vec<Real>;
  using Stop = Passage<V, Size::most_dim>;

  BATTEN_INLINE Judge(Sheet<Real> sheet, Size size, Steering steering)
      : sheet_(sheet),
        size_(size),
        reweighting_(steering.reweighs ? row_reweighting : no_reweighting),
        trust_(steering.trust),
        lowest_(sheet.end_param()) {
    const int dim = size.dim();
    BATTEN_EACH (int d = 0; d < dim; ++d) next_direction_[d] = V(0);
  }

  /// Measures the miss of a row, and reweighs it.
  BATTEN_INLINE Mask<Real> check_row(int row, Stop& stop) {
    const int dim = size_.dim();
    const V strictness = sheet_[plane_strictness](row);
    V residual[Size::most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) residual[d] = sheet_[plane_point](row, d) - stop.position[d];
    V squared = dot(residual, residual, dim);
    if (size_.has_radius()) {
      const V sum = sqrt(dot(residual, residual, dim - 1)) + abs(residual[dim - 1]);
      squared = sum * sum;
    }
    const V cured = size_.shape.params_fixed ? V(0) : aim_param(row, stop, residual);
    stop.excess = lesser(neg_mul_add(cured, trust_, squared) * strictness, V(1e12F));
    sheet_[plane_excess].set(row, stop.excess);
    raise_weight(row, stop.excess);
    return squared * strictness <= V(1);
  }

  /// Measures the stray of the gap after a row, and reweighs the gap.
  template <bool FollowsChords>
  BATTEN_INLINE Mask<Real> check_gap(int row, const Stop& from, const Stop& to) const {
    const V bulge = sheet_[plane_bulge](row), reach = load(sheet_.in->least_reach);
    const V width = sheet_[plane_param](row + 1) - sheet_[plane_param](row);
    const V slack = greater(V(1) - greater(from.excess, to.excess), V(0));
    V stray = swerve(from, to, width, mul_add(slack, reach + reach, bulge), sheet_[plane_overshoot](row),
                     sheet_[plane_overshoot](row + 1), size_.dim());
    stray = select(sheet_[plane_knot].flag(row + 1), stray * V(knot_caution), stray);
    const V base = base_gap_weight(bulge), factor = gap_reweighting.factor(stray);
    sheet_[plane_gap_weight].set(row, clamp(sheet_[plane_gap_weight](row) * factor, base, base * V(most_gap_weight)));
    if constexpr (FollowsChords) {
      const V caution =
          V(1.05F * (size_.degree() > 3 ? 1.2F : 1) * (size_.has_radius() ? 2 : 1)) * rough_inverse(reach * reach);
      const V away = chord_distance(from, to, width, sheet_[plane_point], row, size_.dim()) * caution;
      stray = greater(away, stray);
    }
    const auto strays = stray > V(1) && width > V(0);
    sheet_[plane_excess].set(row,
                             select(strays, greater(lesser(stray, V(most_stray_excess)), from.excess), from.excess));
    if constexpr (FollowsChords)
      sheet_[plane_weight].set_where(strays, row, lesser(sheet_[plane_weight](row) * V(1.5F), V(most_row_weight)));
    return complement(strays);
  }

 private:
  BATTEN_INLINE void raise_weight(int row, V excess) const {
    const V factor = reweighting_.factor(excess);
    sheet_[plane_weight].set(
        row, clamp(sheet_[plane_weight](row) * factor, sheet_[plane_strictness](row), V(most_row_weight)));
  }

  /// Aims the row's parameter just past the nearest point of the curve. Returns how much of the squared miss that
  /// cures.
  BATTEN_INLINE V aim_param(int row, Stop& stop, const V* residual) {
    const int dim = size_.dim();
    const V param = sheet_[plane_param](row), bulge = sheet_[plane_bulge](row);
    stop.squared_speed = dot(stop.velocity, stop.velocity, dim);
    const V slowness = rough_inverse_root(stop.squared_speed + V(3e-3F));
    const V along = dot(residual, stop.velocity, dim) * slowness;
    const V most =
        select(sheet_[plane_hold](row) == V(held_in_gap), V(0), mul_add(bulge, V(most_slide_share), V(most_slide)));
    const V wanted = param + clamp(along * slowness * V(1.06F), -most, most);
    lowest_ = select(param < sheet_.end_param(), lesser(wanted, lowest_), lowest_);
    sheet_[plane_wanted].set(row, wanted);
    sheet_[plane_lowest].set(row, lowest_);
    const bool couples = Size::tuned && dim <= sheet_.in->schedule.most_coupled_dim;
    return along * along * (couples ? freedom(row, stop, slowness, bulge) : V(1));
  }

  /// How freely a row may slide along the curve, from 0 to 1: less where the curve bends or its neighbours are near.
  BATTEN_INLINE V freedom(int row, const Stop& stop, V slowness, V bulge) {
    const int dim = size_.dim();
    V turn(1e-12F);
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      const V direction = stop.velocity[d] * slowness, change = direction - next_direction_[d];
      turn = mul_add(change, change, turn);
      next_direction_[d] = direction;
    }
    const V closeness = rough_inverse(bulge + V(1)), bend = turn * rough_inverse_root(turn);
    const V grip = mul_add(bend, V(2), closeness);
    const V result = greater(neg_mul_add(grip, closeness, V(0.99F)), V(1e-6F));
    if constexpr (Size::tuned) {
      const V root = result * rough_inverse_root(result);
      BATTEN_EACH (int d = 0; d < dim; ++d) sheet_[size_.tangent()].set(row, next_direction_[d] * root, d);
    }
    return result;
  }

  Sheet<Real> sheet_;
  Size size_;
  Reweighting reweighting_;
  V trust_;
  V lowest_;
  V next_direction_[Size::most_dim];
};

/// Leaves in each row its excess, and the parameter and weights that it wants for the next pass.
template <class Real, class Size>
Verdict<Real> measure(Sheet<Real> sheet, const Size size, Steering steering) {
  using V = Vec<Real>;
  LiveSpan<Real, Size> live(sheet, size);
  Judge<Real, Size> judge(sheet, size, steering);
  Verdict<Real> verdict;
  const bool checks_gaps = !steering.is_probe && !size.shape.params_fixed && size.degree() > 1;
  Passage<V, Size::most_dim> stops[sweep_rows + 1];  // Of the rows from `top` down.
  for (int top = sheet.rows; top > 0; top -= sweep_rows) {
    const int count = top < sweep_rows ? top : sweep_rows, first_gap = top == sheet.rows ? 2 : 1;
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) {
      const auto enters = sheet[plane_knot].flag(top - i);
      live.evaluate(sheet, size, top - i, stops[i]);
      live.retreat(enters, sheet, size, top - i);
      verdict.spans = select(enters, verdict.spans + V(1), verdict.spans);
    }
#pragma GCC unroll 1
    for (int i = 1; i <= count; ++i) verdict.passes = judge.check_row(top - i, stops[i]) && verdict.passes;
    if (checks_gaps && size.shape.follows_chords) {
#pragma GCC unroll 1
      for (int i = first_gap; i <= count; ++i)
        verdict.passes = judge.template check_gap<true>(top - i, stops[i], stops[i - 1]) && verdict.passes;
    } else if (checks_gaps) {
#pragma GCC unroll 1
      for (int i = first_gap; i <= count; ++i)
        verdict.passes = judge.template check_gap<false>(top - i, stops[i], stops[i - 1]) && verdict.passes;
    }
    stops[0] = stops[count];
  }
  return verdict;
}

}  // namespace batten::kernels::BATTEN_ISA
