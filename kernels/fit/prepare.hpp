// Turns the rows as the caller gives them into the state that a search starts from.
#pragma once

#include "kernels/fit/measure.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Makes the rows past a lane's end repeat its last. Leaves the length of each gap as its bulge, and the way from the
/// start in `plane_along`. Returns the whole way.
template <class Real, class Size>
Vec<Real> survey_gaps(Sheet<Real> sheet, const Size size) {
  using V = Vec<Real>;
  const auto point = sheet[plane_point];
  const int dim = size.dim();
  const V last_row = load(sheet.in->last_row);
  V behind[Size::most_dim], ahead[Size::most_dim], squared_behind(0), way(0), at(0);
  BATTEN_EACH (int d = 0; d < dim; ++d) behind[d] = V(0);
  for (int row = 0; row < sheet.rows; ++row, at = at + V(1)) {
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      point.set_where(at >= last_row, row + 1, point(row, d), d);
      ahead[d] = point(row + 1, d) - point(row, d);
    }
    const V squared = dot(ahead, ahead, dim), product = dot(ahead, behind, dim), step = sqrt(squared);
    // Where the data turn by more than 120 degrees, hardly a velocity points forward along both chords.
    const auto reverses = product < V(0) && product * product > squared_behind * squared * V(0.25F);
    sheet[plane_overshoot].set(row, select(reverses, V(0.35F), V(0)));
    sheet[plane_bulge].set(row, size.has_radius() ? sqrt(dot(ahead, ahead, dim - 1)) : step);
    sheet[plane_along].set(row, way);
    way = way + step;
    squared_behind = squared;
    BATTEN_EACH (int d = 0; d < dim; ++d) behind[d] = ahead[d];
  }
  return way;
}

/// Gives each row its parameter, and each gap its knot.
template <class Real>
void lay_params(Sheet<Real> sheet, Vec<Real> way) {
  using V = Vec<Real>;
  const SearchLanes<Real>& search = *sheet.in;
  const bool has_params = search.has_params, has_knots = search.has_knots;
  const V last_row = load(search.last_row), length = load(search.length);
  const V gap = search.shape.params_fixed ? V(0) : length * V(least_gap<Real>);
  const V pace = length / greater(way, V(1e-30F)), span = last_row / load(search.first_spans);
  V previous = -gap, at(0), next_knot = span - V(0.5F);
  for (int row = 0; row < sheet.rows; ++row, at = at + V(1)) {
    const auto inner = at < last_row;
    const auto is_due = at > next_knot;
    const V guess = has_params ? sheet[plane_param](row) : sheet[plane_along](row) * pace;
    const V param = select(inner, clamp(guess, previous + gap, neg_mul_add(last_row - at, gap, length)), length);
    const V share = has_knots ? sheet[plane_knot](row) : select(inner && is_due, V(1), V(0));
    const V knot = neg_mul_add(V(1) - share, param - previous, param);
    sheet[plane_knot].set(row, select(at <= last_row && at > V(0) && share > V(0), knot, V(0)));
    sheet[plane_param].set(row, previous = param);
    next_knot = select(is_due, next_knot + span, next_knot);
  }
  sheet[plane_knot].set(sheet.rows, V(0));
}

/// Rows past a lane's end get no weight, so that they change nothing. Returns the least reach.
template <class Real>
Vec<Real> weigh_rows(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const SearchLanes<Real>& search = *sheet.in;
  const V last_row = load(search.last_row), anchor_row = load(search.anchor_row);
  V least_reach = load(search.reach_share), at(0);
  for (int row = 0; row < sheet.rows; ++row, at = at + V(1)) {
    const auto real = at <= last_row, inner = at < last_row;
    const V reach = select(real, sheet[plane_strictness](row) * load(search.reach_share), V(1));
    const auto is_free =
        select(at == V(0), load(search.head.is_free), select(inner, V(0), load(search.tail.is_free))) > V(0);
    const V strictness = select(real && complement(is_free), V(1) / (reach * reach), V(0));
    const V bulge = mul_add(sheet[plane_bulge](row), load(search.bulge_share), V(1e-6F));
    least_reach = lesser(reach, least_reach);
    sheet[plane_hold].set(row, select(at == anchor_row, V(held_on_row), load(search.hold)));
    sheet[plane_strictness].set(row, strictness);
    sheet[plane_weight].set(row, strictness);
    sheet[plane_bulge].set(row, bulge);
    sheet[plane_gap_weight].set(row, base_gap_weight(bulge));
  }
  return least_reach;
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

template <class Real, class Size>
void prepare_rows(SearchLanes<Real>& search, const Size size) {
  const Sheet<Real> sheet(search);
  lay_params(sheet, survey_gaps(sheet, size));
  store(search.least_reach, weigh_rows(sheet));
  if (search.shape.params_fixed) level_gap_weights(sheet);
}

}  // namespace batten::kernels::BATTEN_ISA
