// The second half of a least-squares fit: substitutes for the control points, and checks the curve row by row.
#pragma once

#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

template <class V>
BATTEN_INLINE V dot(const V* a, const V* b, int dim) {
  V sum = a[0] * b[0];
  for (int d = 1; d < dim; ++d) sum = mul_add(a[d], b[d], sum);
  return sum;
}

/// The curve at one row.
template <class V, int MostDim>
struct Passage {
  V position[MostDim];
  V velocity[MostDim];
  V squared_speed;
  V param;
  V excess;  ///< (distance from the row's point / reach)^2
};

/// Above 1 if the arc between two rows may leave its chord by more than `limit` / 4, or turn back on it. A cubic arc
/// does neither while its end velocities, over the gap, are on average within `limit` of the chord's line, and between
/// 0 and 3 chords along it.
template <class V, int MostDim>
BATTEN_INLINE V swerve(const Passage<V, MostDim>& from, const Passage<V, MostDim>& to, V limit, int dim) {
  const V width = to.param - from.param;
  V chord[MostDim];
  for (int d = 0; d < dim; ++d) chord[d] = to.position[d] - from.position[d];
  const V squared = dot(chord, chord, dim) + V(1e-12F), inverse = rough_inverse_root(squared), scale = width * inverse;
  const V leaving = dot(from.velocity, chord, dim) * scale, arriving = dot(to.velocity, chord, dim) * scale;
  const V across =
      (from.squared_speed + to.squared_speed) * width * width - mul_add(leaving, leaving, arriving * arriving);
  const V middle = squared * inverse * V(1.5F);
  const V along = greater(abs(leaving - middle), abs(arriving - middle)) * V(1 / 1.5F);
  return greater(across * V(0.5F), along * along) * rough_inverse(limit * limit);
}

/// The squared distance from the data's chord to the farthest inner Bezier point of the two halves of a cubic arc.
template <class Real, int MostDim>
BATTEN_INLINE Vec<Real> chord_distance(const Passage<Vec<Real>, MostDim>& from, const Passage<Vec<Real>, MostDim>& to,
                                       Planes<Real> point, int row, int dim) {
  using V = Vec<Real>;
  const V third = (to.param - from.param) * V(Real(1.0 / 3)), half(Real(0.5));
  V chord[MostDim], hull[4][MostDim];
  for (int d = 0; d < dim; ++d) {
    chord[d] = point(row + 1, d) - point(row, d);
    const V start = from.position[d] - point(row, d), end = to.position[d] - point(row, d);
    const V second = mul_add(third, from.velocity[d], start), last_but_one = neg_mul_add(third, to.velocity[d], end);
    const V middle = (second + last_but_one) * half;
    hull[0][d] = (start + second) * half;
    hull[3][d] = (last_but_one + end) * half;
    hull[1][d] = (hull[0][d] + middle) * half;
    hull[2][d] = (hull[3][d] + middle) * half;
  }
  const V inverse = V(1) / greater(dot(chord, chord, dim), V(Real(1e-20)));
  V worst(0);
  for (auto& corner : hull) {
    const V along = lesser(greater(dot(corner, chord, dim) * inverse, V(0)), V(1));
    for (int d = 0; d < dim; ++d) corner[d] = neg_mul_add(along, chord[d], corner[d]);
    worst = greater(dot(corner, corner, dim), worst);
  }
  return worst;
}

/// Leaves in each row its excess, and the step that would take its parameter to the nearest point of the curve.
/// The excess leaves out what that step will cure. Returns the lanes that pass every check as they stand.
template <class Real, class Size>
Mask<Real> measure(Sheet<Real> sheet) {
  using V = Vec<Real>;
  constexpr int most = Size::most_degree, most_dim = Size::most_dim;
  const SearchShape shape = sheet.in->shape;
  const int p = Size::degree(shape), dim = Size::dim(shape);
  const bool has_radius = Size::general && shape.has_radius;
  const auto param = sheet[plane_param], knot = sheet[plane_knot], point = sheet[plane_point];
  const auto strictness = sheet[plane_strictness], bulge = sheet[plane_bulge];
  const auto excess = sheet[plane_excess], step = sheet[plane_step];
  const auto band = sheet.band(), control = sheet.control(), basis = sheet.basis(), slope = sheet.slope();
  const V slack_scale = V(2) * load(sheet.in->least_reach);
  const V chord_strictness =
      V(Real((p > 3 ? 1.2 : 1) * (has_radius ? 2 : 1))) / (load(sheet.in->least_reach) * load(sheet.in->least_reach));

  V live[most + 1][most_dim];
  for (int k = 0; k <= p; ++k) {
    for (int d = 0; d < dim; ++d) live[k][d] = V(0);
  }
  const auto substitute = [&](Mask<Real> enters, int row) __attribute__((always_inline)) {
    for (int d = 0; d < dim; ++d) {
      V value = control(row, d);
      for (int k = p - 1; k >= 0; --k) value = neg_mul_add(band(row, k), live[k][d], value);
      if (has_radius && d == dim - 1) value = greater(value, V(0));
      control.set(row, value, d);
      for (int k = p; k > 0; --k) live[k][d] = select(enters, live[k - 1][d], live[k][d]);
      live[0][d] = select(enters, value, live[0][d]);
    }
  };
  for (int k = p; k >= 0; --k) substitute(V(1) > V(0), sheet.rows + k);

  auto passes = V(1) > V(0);
  Passage<V, most_dim> next{};
  for (int row = sheet.rows - 1; row >= 0; --row) {
    Passage<V, most_dim> here;
    V residual[most_dim];
    for (int d = 0; d < dim; ++d) {
      here.position[d] = live[0][d];
      here.velocity[d] = V(0);
      for (int k = 0; k < p; ++k) {
        const V leg = live[k + 1][d] - live[k][d];
        here.position[d] = mul_add(basis(row, k), leg, here.position[d]);
        here.velocity[d] = mul_add(slope(row, k), leg, here.velocity[d]);
      }
      residual[d] = point(row, d) - here.position[d];
    }
    V squared = dot(residual, residual, dim);
    if (has_radius) {
      const V sum = sqrt(dot(residual, residual, dim - 1)) + abs(residual[dim - 1]);
      squared = sum * sum;
    }
    here.param = param(row);
    here.excess = squared * strictness(row);
    passes = passes && here.excess <= V(1);

    V remaining = here.excess;
    if (!shape.params_fixed) {
      const V along = dot(residual, here.velocity, dim);
      here.squared_speed = dot(here.velocity, here.velocity, dim);
      const V move = along * rough_inverse(here.squared_speed + V(Real(0.001F)));
      const V most_move = mul_add(bulge(row), V(Real(0.2F)), V(Real(1.0F)));
      step.set(row, greater(lesser(move, most_move), -most_move));
      remaining = neg_mul_add(move * V(Real(0.9F)), along, squared) * strictness(row);
      if (p > 1 && row < sheet.rows - 1) {
        const V slack = greater(V(1) - greater(here.excess, next.excess), V(0));
        const V limit = mul_add(slack, slack_scale, bulge(row));
        V stray = swerve(here, next, limit, dim);
        const V base = V(Real(0.4F)) * rough_inverse((bulge(row) + V(2)) * (bulge(row) + V(2)));
        const V raised =
            sheet[plane_gap_weight](row) * lesser(mul_add(stray, V(Real(1.0F)), V(Real(0.7F))), V(Real(3.0F)));
        sheet[plane_gap_weight].set(row, lesser(greater(raised, base), base * V(Real(100.0F))));
        if (shape.follows_chords)
          stray = greater(chord_distance(here, next, point, row, dim) * chord_strictness, stray);
        const auto strays = stray > V(1) && strictness(row + 1) > V(0);
        passes = passes && !strays;
        remaining = select(strays, greater(lesser(stray, V(Real(4.0F))), remaining), remaining);
      }
    }
    excess.set(row, lesser(remaining, V(Real(1e12))));
    next = here;
    substitute(knot.flag(row), row);
  }
  return passes;
}

}  // namespace batten::kernels::BATTEN_ISA
