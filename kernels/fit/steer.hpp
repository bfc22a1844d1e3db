// What changes between two least-squares passes on the same knots: the rows' parameters and their weights.
#pragma once

#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// The weight of a row that is well within its reach.
template <class Real>
BATTEN_INLINE Vec<Real> base_weight(Vec<Real> strictness) {
  using V = Vec<Real>;
  return select(strictness > V(0), greater(strictness, V(Real(0.001F))), V(0));
}

/// Raises the weights of rows that are close to failing and lets the others sink back, which bends least squares
/// toward the smallest largest error (Lawson 1961).
template <class Real>
void reweigh(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const auto weight = sheet[plane_weight], excess = sheet[plane_excess], strictness = sheet[plane_strictness];
  const V a = V(Real(0.7F)), b = V(Real(0.8F)), c = V(Real(2.0F)), top = V(Real(30.0F));
  for (int row = 0; row < sheet.rows; ++row) {
    const V factor = lesser(mul_add(excess(row), b, a), c);
    weight.set(row, greater(lesser(weight(row) * factor, top), base_weight<Real>(strictness(row))));
  }
}

/// Moves each parameter toward its row's nearest point on the curve, with momentum, and keeps them in order.
/// Where rows would overtake each other, the mean of the running maximum and the running minimum pools them.
template <class Real>
void slide_params(Sheet<Real> sheet, Real momentum) {
  using V = Vec<Real>;
  const auto param = sheet[plane_param], step = sheet[plane_step], drift = sheet[plane_drift];
  const V end = param(sheet.rows - 1), last_row = load(sheet.in->last_row);
  const V least_gap = end * V(kernels::least_gap<Real>);
  const V gain = V(Real(1.0F));

  const auto gap_after = [&](int row) {
    return greater((sheet[plane_bulge](row) - V(Real(2.0F))) * V(Real(0.2F)), least_gap);
  };
  V highest(0);
  for (int row = 1; row < sheet.rows; ++row) {
    const V aim = mul_add(step(row), gain, param(row));
    const V wanted = mul_add(V(momentum), aim - drift(row), aim);
    drift.set(row, aim);
    highest = greater(wanted, highest + gap_after(row - 1));
    step.set(row, highest);
    param.set(row, wanted);
  }
  V lowest = end, next = end;
  for (int row = sheet.rows - 1; row > 0; --row) {
    const auto inner = V(Real(row)) < last_row;
    lowest = select(inner, lesser(param(row), lowest - gap_after(row)), end);
    const V pooled = greater((lowest + step(row)) * V(Real(0.5)), least_gap * V(Real(row)));
    next = select(inner, lesser(pooled, next - least_gap), end);
    param.set(row, next);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
