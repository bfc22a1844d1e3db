// Moves the rows' parameters between two least-squares passes.
#pragma once

#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Gives each row the parameter that it wants, as far as their order allows. Where rows would overtake each other,
/// the mean of the running maximum and the running minimum pools them. Knots keep their values, so each that is now
/// past its row moves on to the next, unless that has one.
template <class Real>
void slide_params(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const auto param = sheet[plane_param], knot = sheet[plane_knot], wanted = sheet[plane_wanted],
             lowest = sheet[plane_lowest];
  const V end = param(sheet.rows - 1), last_row = load(sheet.in->last_row), gap = end * V(least_gap<Real>);
  V highest(0), previous(0), own = knot(1), at(1);
  for (int row = 1; row < sheet.rows; ++row, at = at + V(1)) {
    const auto inner = at < last_row;
    highest = greater(wanted(row), highest);
    const V pooled = lesser((lowest(row) + highest) * V(Real(0.5)), neg_mul_add(last_row - at, gap, end));
    previous = select(inner, greater(pooled, previous + gap), end);
    param.set(row, previous);
    const V later = knot(row + 1);
    const auto moves = inner && own > previous && later + sheet[plane_hold](row) == V(0);
    knot.set(row, select(moves, V(0), own));
    own = select(moves, own, later);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
