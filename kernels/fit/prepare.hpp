// Turns the rows as the caller gives them into the state that a search starts from.
#pragma once

#include "kernels/fit/measure.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Where the data turn by more than 120 degrees, hardly a velocity points forward along both chords.
template <class Real>
void mark_reversals(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const auto point = sheet[plane_point];
  const int dim = sheet.in->shape.dim;
  V behind(0);
  for (int row = 0; row < sheet.rows; ++row) {
    const int previous = row > 0 ? row - 1 : row, next = row + 1 < sheet.rows ? row + 1 : row;
    V ahead(0), product(0);
    for (int d = 0; d < dim; ++d) {
      const V step = point(next, d) - point(row, d);
      ahead = mul_add(step, step, ahead);
      product = mul_add(step, point(row, d) - point(previous, d), product);
    }
    const auto reverses = product < V(0) && product * product > behind * ahead * V(0.25F);
    sheet[plane_overshoot].set(row, select(reverses, V(0.35F), V(0)));
    behind = ahead;
  }
}

/// With given parameters nothing bounds the curve between the rows, and a short chord may hide a fast turn. All gaps
/// then get the weight of the longest, which only keeps the curve from swinging. The floor keeps it above rounding.
template <class Real>
void level_gap_weights(Sheet<Real> sheet) {
  using V = Vec<Real>;
  V least(1);
  for (int row = 0; row < sheet.rows; ++row) least = lesser(sheet[plane_gap_weight](row), least);
  for (int row = 0; row < sheet.rows; ++row) sheet[plane_gap_weight].set(row, greater(least, V(1e-10F)));
}

/// Rows past a lane's end come to repeat its last, with no weight, so that they change nothing.
template <class Real>
void prepare_rows(SearchLanes<Real>& search) {
  using V = Vec<Real>;
  const Sheet<Real> sheet(search);
  const SearchShape shape = search.shape;
  const V last_row = load(search.last_row), anchor_row = load(search.anchor_row), length = load(search.length);
  const V gap = shape.params_fixed ? V(0) : length * V(least_gap<Real>);
  V previous = -gap, least_reach(1), at(0);
  for (int row = 0; row < sheet.rows; ++row, at = at + V(1)) {
    const auto real = at <= last_row, inner = at < last_row;
    const V latest = neg_mul_add(last_row - at, gap, length), share = sheet[plane_knot](row);
    const V param = select(inner, clamp(sheet[plane_param](row), previous + gap, latest), length);
    const V knot = neg_mul_add(V(1) - share, param - previous, param);
    sheet[plane_knot].set(row, select(real && at > V(0) && share > V(0), knot, V(0)));
    sheet[plane_param].set(row, previous = param);
    sheet[plane_hold].set(row, select(at == anchor_row, V(held_on_row), load(search.hold)));

    const V reach = select(real, sheet[plane_strictness](row) * load(search.reach_share), V(1));
    const auto is_free =
        select(at == V(0), load(search.head.is_free), select(inner, V(0), load(search.tail.is_free))) > V(0);
    const V strictness = select(real && !is_free, V(1) / (reach * reach), V(0));
    const V bulge = select(inner, mul_add(sheet[plane_bulge](row), load(search.bulge_share), V(1e-6F)), V(1e-6F));
    least_reach = lesser(reach, least_reach);
    sheet[plane_strictness].set(row, strictness);
    sheet[plane_weight].set(row, strictness);
    sheet[plane_bulge].set(row, bulge);
    sheet[plane_gap_weight].set(row, base_gap_weight(bulge));
    for (int d = 0; d < shape.dim && row > 0; ++d)
      sheet[plane_point].set_where(!real, row, sheet[plane_point](row - 1, d), d);
  }
  mark_reversals(sheet);
  if (shape.params_fixed) level_gap_weights(sheet);
  sheet[plane_knot].set(sheet.rows, V(0));
  store(search.least_reach, lesser(least_reach, load(search.reach_share)));
}

}  // namespace batten::kernels::BATTEN_ISA
