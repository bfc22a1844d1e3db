// The first half of a weighted least-squares fit: forms the banded normal equations and eliminates them, in one sweep.
#pragma once

#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// The part of the normal equations that the current span touches: degree + 1 control points, upper triangle.
template <class Real, class Size>
struct Window {
  using V = Vec<Real>;
  static constexpr int most = Size::most_degree + 1;
  V matrix[most][most];
  V right[most][Size::most_dim];

  BATTEN_INLINE Window(int p, int dim) {
    for (int j = 0; j <= p; ++j) {
      for (int k = j; k <= p; ++k) matrix[j][k] = V(0);
      for (int d = 0; d < dim; ++d) right[j][d] = V(0);
    }
  }

  /// Where `leaves` is set, eliminates the first control point and moves the window on by one.
  /// What substitution needs goes to `row` of `band` and `control`.
  BATTEN_INLINE void advance(Mask<Real> leaves, int p, int dim, Planes<Real> band, Planes<Real> control, int row) {
    const V inverse = V(1) / greater(matrix[0][0], V(Real(1e-12)));
    V top[most];
    V top_right[Size::most_dim];
    for (int k = 1; k <= p; ++k) top[k] = matrix[0][k];
    for (int d = 0; d < dim; ++d) {
      top_right[d] = right[0][d];
      control.set(row, top_right[d] * inverse, d);
    }
    for (int j = 1; j <= p; ++j) {
      const V factor = top[j] * inverse;
      band.set(row, factor, j - 1);
      for (int k = j; k <= p; ++k) {
        matrix[j - 1][k - 1] = select(leaves, neg_mul_add(factor, top[k], matrix[j][k]), matrix[j - 1][k - 1]);
      }
      for (int d = 0; d < dim; ++d) {
        right[j - 1][d] = select(leaves, neg_mul_add(factor, top_right[d], right[j][d]), right[j - 1][d]);
      }
    }
    for (int j = 0; j <= p; ++j) matrix[j][p] = select(leaves, V(0), matrix[j][p]);
    for (int d = 0; d < dim; ++d) right[p][d] = select(leaves, V(0), right[p][d]);
  }

  /// Holds the outer control points on what `ends` prescribes, by a weight that drowns all others.
  /// `offsets` are the knots next to the end, measured from it.
  BATTEN_INLINE void pin(const LaneEnds<Real>& ends, const V* offsets, bool at_tail, int p, int dim) {
    V symmetric[most];
    symmetric[0] = V(1);
    for (int j = 0; j < p; ++j) {
      const V weight = select(load(ends.order) > V(Real(j)), V(Real(sizeof(Real) == 4 ? 0x1p60 : 0x1p120)), V(0));
      const int at = at_tail ? p - j : j;
      matrix[at][at] = matrix[at][at] + weight;
      for (int d = 0; d < dim; ++d) {
        V value(0);
        for (int k = 0; k <= j; ++k) value = mul_add(load(ends.terms[k][d]), symmetric[k], value);
        right[at][d] = mul_add(weight, value, right[at][d]);
      }
      symmetric[j + 1] = V(0);
      for (int k = j + 1; k > 0; --k) symmetric[k] = mul_add(offsets[j], symmetric[k - 1], symmetric[k]);
    }
  }
};

/// Leaves in each row of `band` the `degree` knots that follow it.
template <class Real, class Size>
void look_ahead(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const int p = Size::degree(sheet.in->shape);
  const auto param = sheet[plane_param], knot = sheet[plane_knot], band = sheet.band();
  V ahead[Size::most_degree];
  for (int k = 0; k < p; ++k) ahead[k] = param(sheet.rows - 1);
  for (int row = sheet.rows - 1; row >= 0; --row) {
    for (int k = 0; k < p; ++k) band.set(row, ahead[k], k);
    const auto here = knot.flag(row);
    for (int k = p - 1; k > 0; --k) ahead[k] = select(here, ahead[k - 1], ahead[k]);
    ahead[0] = select(here, param(row), ahead[0]);
  }
}

template <class Real, class Size>
void eliminate(Sheet<Real> sheet) {
  using V = Vec<Real>;
  constexpr int most = Size::most_degree;
  const int p = Size::degree(sheet.in->shape), dim = Size::dim(sheet.in->shape);
  const auto param = sheet[plane_param], knot = sheet[plane_knot], weight = sheet[plane_weight];
  const auto point = sheet[plane_point], band = sheet.band(), control = sheet.control();
  const auto basis = sheet.basis(), slope = sheet.slope();

  look_ahead<Real, Size>(sheet);
  Window<Real, Size> window(p, dim);
  V behind[most], ahead[most];
  for (int k = 0; k < p; ++k) {
    behind[k] = V(0);
    ahead[k] = band(0, k);
  }
  window.pin(sheet.in->head, ahead, false, p, dim);

  const auto gap_weight = sheet[plane_gap_weight];
  V gap_stiffness(0), gap_pull[Size::most_dim];
  for (int d = 0; d < dim; ++d) gap_pull[d] = V(0);
  for (int row = 0; row < sheet.rows; ++row) {
    const auto here = knot.flag(row);
    const V u = param(row);
    for (int k = 0; k < p; ++k) ahead[k] = band(row, k);
    for (int k = p - 1; k > 0; --k) behind[k] = select(here, behind[k - 1], behind[k]);
    behind[0] = select(here, u, behind[0]);
    window.advance(here, p, dim, band, control, row);

    V value[most + 1];  // The Cox-de Boor triangle.
    V rate[most + 1];
    rate[0] = V(0);
    value[0] = V(1);
    for (int level = 1; level <= p; ++level) {
      V carried(0);
      for (int k = 0; k < level; ++k) {
        const V share = value[k] / (ahead[k] - behind[level - 1 - k]);
        if (level == p) {
          rate[k + 1] = share * V(Real(p));
          rate[k] = rate[k] - rate[k + 1];
          slope.set(row, rate[k + 1], k);
        }
        value[k] = mul_add(ahead[k] - u, share, carried);
        carried = (u - behind[level - 1 - k]) * share;
      }
      value[level] = carried;
    }
    V sum(0);
    for (int k = p; k > 0; --k) {
      sum = sum + value[k];
      basis.set(row, sum, k - 1);
    }

    const V row_weight = weight(row);
    for (int j = 0; j <= p; ++j) {
      const V weighted = row_weight * value[j];
      for (int k = j; k <= p; ++k) window.matrix[j][k] = mul_add(weighted, value[k], window.matrix[j][k]);
      for (int d = 0; d < dim; ++d) window.right[j][d] = mul_add(weighted, point(row, d), window.right[j][d]);
    }

    const int next = row + 1 < sheet.rows ? row + 1 : row;
    const V width = param(next) - u, scaled = gap_weight(row) * width;
    const V stiffness = mul_add(scaled, width, gap_stiffness);
    gap_stiffness = scaled * width;
    for (int d = 0; d < dim; ++d) {
      const V ahead_pull = scaled * (point(next, d) - point(row, d)), pull = ahead_pull + gap_pull[d];
      gap_pull[d] = ahead_pull;
      for (int j = 0; j <= p; ++j) window.right[j][d] = mul_add(rate[j], pull, window.right[j][d]);
    }
    for (int j = 0; j <= p; ++j) {
      const V weighted = stiffness * rate[j];
      for (int k = j; k <= p; ++k) window.matrix[j][k] = mul_add(weighted, rate[k], window.matrix[j][k]);
    }
  }

  for (int k = 0; k < p; ++k) behind[k] = behind[k] - param(sheet.rows - 1);
  window.pin(sheet.in->tail, behind, true, p, dim);
  for (int k = 0; k <= p; ++k) window.advance(V(1) > V(0), p, dim, band, control, sheet.rows + k);
}

}  // namespace batten::kernels::BATTEN_ISA
