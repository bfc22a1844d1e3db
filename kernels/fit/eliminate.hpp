// The first half of a weighted least-squares fit: forms the banded normal equations and eliminates them, in one sweep.
#pragma once

#include "kernels/fit/basis.hpp"
#include "kernels/fit/frontal_matrix.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Each row asks for the curve to pass its point, and each gap, weakly, for the velocity at its two ends to be that
/// of its chord. The second keeps the curve from swinging where it has about as many control points as rows.
template <class Real, class Size>
BATTEN_INLINE RowEquations<Real, Size> equations_of(const Table<Real>& table, const Size size, int row) {
  const int dim = size.dim();
  using V = Vec<Real>;
  const int p = size.degree();
  const auto basis = table[size.basis()], slope = table[size.slope()], point = table[column_point];
  const auto param = table[column_param], gap_weight = table[column_gap_weight];
  RowEquations<Real, Size> equations;
  BATTEN_EACH (int k = 0; k <= p; ++k) {
    equations.value[k] = k == p ? basis(row, k - 1) : (k > 0 ? basis(row, k - 1) : V(1)) - basis(row, k);
    equations.rate[k] = k == p ? slope(row, k - 1) : (k > 0 ? slope(row, k - 1) : V(0)) - slope(row, k);
  }
  const int previous = row > 0 ? row - 1 : row, next = row + 1 < table.rows ? row + 1 : row;
  const V before = param(row) - param(previous), after = param(next) - param(row);
  const V behind = gap_weight(previous) * before, ahead = gap_weight(row) * after;
  equations.weight = table[column_weight](row);
  equations.velocity_weight = mul_add(behind, before, ahead * after);
  BATTEN_EACH (int d = 0; d < dim; ++d) {
    equations.point[d] = point(row, d);
    equations.velocity_target[d] =
        mul_add(behind, point(row, d) - point(previous, d), ahead * (point(next, d) - point(row, d)));
    if constexpr (Size::coupled) equations.tangent[d] = table[size.tangent()](row, d);
  }
  return equations;
}

/// With `Fairs`, the curve is a cubic, and a penalty on its third derivative takes the place of the gaps' terms.
template <bool Fairs, class Real, class Size>
void eliminate(Table<Real> table, const Size size, bool finds_jumps) {
  using V = Vec<Real>;
  const int p = size.degree();
  // Every second row is enough to ask for fairness.
  const V fairness(2 * table.in->schedule.fairness);

  find_next_knots(table, size);
  BasisWalk<Real, Size> walk(table, size);
  FrontalMatrix<Real, Size> front(size);
  V offsets[Size::most_degree];
  BATTEN_EACH (int k = 0; k < p; ++k) offsets[k] = table[size.next_knots()](0, k);
  front.pin(table.in->head, offsets, false);

  for (int first = 0; first < table.rows; first += sweep_rows) {
    const int end = first + sweep_rows < table.rows ? first + sweep_rows : table.rows;
    V leg_weights[sweep_rows][3];
    for (int row = first; row < end; ++row) {
      walk.step(table, size, row);
      if (Size::coupled || finds_jumps) walk.store_leading_weights(table, size, row);
      if constexpr (Fairs) {
        if (row % 2 == 0) walk.third_derivative_weights(leg_weights[row - first]);
      }
    }
    for (int row = first; row < end; ++row) {
      RowEquations<Real, Size> equations = equations_of(table, size, row);
      if constexpr (Fairs) {
        const V* const legs = leg_weights[row - first];
        equations.third[0] = legs[0];
        equations.third[1] = -legs[0] - legs[1];
        equations.third[2] = legs[1] + legs[2];
        equations.third[3] = -legs[2];
        equations.fairness = select(table[column_base_weight].is_positive(row), fairness, V(0));
        front.template advance<Penalty::third_derivative>(table[column_knot].is_positive(row), table, row, equations);
        if (++row == end) break;
        front.template advance<Penalty::none>(table[column_knot].is_positive(row), table, row,
                                              equations_of(table, size, row));
      } else {
        front.advance(table[column_knot].is_positive(row), table, row, equations);
      }
    }
  }

  BATTEN_EACH (int k = 0; k < p; ++k) offsets[k] = walk.behind[k] - table.end_param();
  front.pin(table.in->tail, offsets, true);
  front.finish(table);
}

}  // namespace batten::kernels::BATTEN_ISA
