// Parameter correction (Hoschek 1988), between two least-squares passes.
#pragma once

#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Gives each row the parameter of its foot point, as far as their order allows. Rows that would overtake each other
/// get the mean of the running maximum and the running minimum. Knots keep their values, so a knot that is now past its
/// row moves to the next row, unless that has one.
template <class Real>
void correct_params(Table<Real> table) {
  using V = Vec<Real>;
  const auto param = table[column_param], knot = table[column_knot], foot = table[column_foot_param],
             least_foot = table[column_least_foot_param];
  const V end = param(table.rows - 1), last_row = load(table.in->last_row), gap = end * V(least_gap<Real>);
  V highest(0), previous(0), own = knot(1), at(1);
  for (int row = 1; row < table.rows; ++row, at = at + V(1)) {
    const auto inner = at < last_row;
    highest = greater(foot(row), highest);
    const V pooled = lesser((least_foot(row) + highest) * V(Real(0.5)), neg_mul_add(last_row - at, gap, end));
    previous = select(inner, greater(pooled, previous + gap), end);
    param.set(row, previous);
    const V later = knot(row + 1);
    const auto moves = inner && own > previous && later + table[column_lock](row) == V(0);
    knot.set(row, select(moves, V(0), own));
    own = select(moves, own, later);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
