// The first half of a weighted least-squares fit: forms the banded normal equations and eliminates them, in one sweep.
#pragma once

#include "kernels/fit/basis.hpp"
#include "kernels/fit/window.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Each row asks for the curve to pass its point, and each gap, weakly, for the velocity at its two ends to be that
/// of its chord. The second keeps the curve from swinging where it has about as many control points as rows.
template <class Real, class Size>
BATTEN_INLINE Request<Real, Size> request_of(const Sheet<Real>& sheet, const Size size, int row) {
  const int dim = size.dim();
  using V = Vec<Real>;
  const int p = size.degree();
  const auto basis = sheet[size.basis()], slope = sheet[size.slope()], point = sheet[plane_point];
  const auto param = sheet[plane_param], gap_weight = sheet[plane_gap_weight];
  Request<Real, Size> request;
  BATTEN_EACH (int k = 0; k <= p; ++k) {
    request.value[k] = k == p ? basis(row, k - 1) : (k > 0 ? basis(row, k - 1) : V(1)) - basis(row, k);
    request.rate[k] = k == p ? slope(row, k - 1) : (k > 0 ? slope(row, k - 1) : V(0)) - slope(row, k);
  }
  const int previous = row > 0 ? row - 1 : row, next = row + 1 < sheet.rows ? row + 1 : row;
  const V before = param(row) - param(previous), after = param(next) - param(row);
  const V behind = gap_weight(previous) * before, ahead = gap_weight(row) * after;
  request.weight = sheet[plane_weight](row);
  request.stiffness = mul_add(behind, before, ahead * after);
  BATTEN_EACH (int d = 0; d < dim; ++d) {
    request.point[d] = point(row, d);
    request.pull[d] = mul_add(behind, point(row, d) - point(previous, d), ahead * (point(next, d) - point(row, d)));
    if constexpr (Size::coupled) request.tangent[d] = sheet[size.tangent()](row, d);
  }
  return request;
}

template <class Real, class Size>
void eliminate(Sheet<Real> sheet, const Size size) {
  using V = Vec<Real>;
  const int p = size.degree();
  const bool fairs = Size::tuned && sheet.in->schedule.fairness > 0;
  // Every second row is enough to ask for fairness.
  const V fairness(2 * sheet.in->schedule.fairness);
  look_ahead(sheet, size);
  BasisWalk<Real, Size> walk(sheet, size);
  Window<Real, Size> window(size);
  V offsets[Size::most_degree];
  BATTEN_EACH (int k = 0; k < p; ++k) offsets[k] = sheet[size.basis()](0, k);
  window.pin(sheet.in->head, offsets, false);
  window.invert_pivot();

  for (int first = 0; first < sheet.rows; first += sweep_rows) {
    const int end = first + sweep_rows < sheet.rows ? first + sweep_rows : sheet.rows;
    V jerks[sweep_rows][3];
    for (int row = first; row < end; ++row) {
      walk.step(sheet, size, row);
      if (fairs && row % 2 == 0) walk.weigh_jerk(jerks[row - first]);
    }
    for (int row = first; row < end; ++row) {
      window.advance(sheet[plane_knot].flag(row), sheet, row);
      if (fairs && row % 2 == 0)
        window.add_jerk(jerks[row - first], select(sheet[plane_strictness].flag(row), fairness, V(0)));
      window.add(request_of(sheet, size, row));
    }
  }

  BATTEN_EACH (int k = 0; k < p; ++k) offsets[k] = walk.behind[k] - sheet.end_param();
  window.pin(sheet.in->tail, offsets, true);
#pragma GCC unroll 1
  for (int k = 0; k <= p; ++k) {
    window.invert_pivot();
    window.advance(V(1) > V(0), sheet, sheet.rows + k);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
