// Changes to the knots. Runs of spans form groups; a group keeps its outer knots and gets new inner ones.
#pragma once

#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Leaves in the first row of each span its largest excess, that of the next span, and its number of gaps.
template <class Real>
void survey_spans(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const auto knot = sheet[plane_knot], excess = sheet[plane_excess];
  const V last_row = load(sheet.in->last_row);
  V worst(0), following(0), end_row = last_row;
  for (int row = sheet.rows - 1; row >= 0; --row) {
    const V at = V(Real(row)), here = select(at < last_row, excess(row), V(0));
    worst = greater(here, worst);
    sheet[plane_span_excess].set(row, worst);
    sheet[plane_next_excess].set(row, following);
    sheet[plane_span_rows].set(row, end_row - at);
    const auto starts = knot.flag(row);
    following = select(starts, worst, following);
    worst = select(starts, here * V(Real(0.0F)), worst);
    end_row = select(starts, at, end_row);
  }
}

/// What a plan sees of a span when it decides on it.
template <class V>
struct SpanView {
  V previous_excess, excess, next_excess;
  V index;
};

/// How many spans should stand where one has this excess. The error of a cubic falls with the fourth power of the
/// span's length, and the excess is a square.
template <class Real>
BATTEN_INLINE Vec<Real> demand(Vec<Real> excess) {
  using V = Vec<Real>;
  return sqrt(sqrt(sqrt(excess + V(Real(0.001F)))));
}

template <class Real>
BATTEN_INLINE Vec<Real> nearest_integer(Vec<Real> x) {
  const Vec<Real> shift(Real(sizeof(Real) == 4 ? 0x1.8p23 : 0x1.8p52));
  return (x + shift) - shift;
}

/// Regroups and respaces the knots of the lanes in `active`. For each span, `plan.joins(view)` says whether it forms
/// a group with the one before; `plan.count(spans, demand, worst)` says how many spans a group gets. These share the
/// group's demand equally. A group of one span that stays one, or any whose count is 0, is left alone.
template <class Real, class Plan>
void respace(Sheet<Real> sheet, Mask<Real> active, const Plan plan) {
  using V = Vec<Real>;
  const auto knot = sheet[plane_knot], along = sheet[plane_along], group = sheet[plane_group];
  const auto scale = sheet[plane_span_rows];
  const V last_row = load(sheet.in->last_row), half(Real(0.5));
  survey_spans(sheet);

  // Forward: `along` sums the demand from the group's start. The row that ends a group gets its count and scale.
  SpanView<V> view{V(0), V(0), V(0), V(-1)};
  V density(0), sum(0), spans(0), worst(0);
  for (int row = 0; row < sheet.rows; ++row) {
    const auto starts = row == 0 ? V(1) > V(0) : knot.flag(row);
    view.previous_excess = select(starts, view.excess, view.previous_excess);
    view.excess = select(starts, sheet[plane_span_excess](row), view.excess);
    view.next_excess = sheet[plane_next_excess](row);
    view.index = select(starts, view.index + V(1), view.index);
    density = select(starts, lesser(demand<Real>(view.excess) / sheet[plane_span_rows](row), V(Real(1.0F))), density);
    const auto ends = (starts && !plan.joins(view)) || V(Real(row)) >= last_row;
    const V count = select(active, plan.count(spans, sum, worst), V(0));
    group.set(row, select(ends, count, V(-1)));
    scale.set(row, count / sum);
    sum = select(ends, V(0), sum);
    spans = select(ends, V(0), spans);
    worst = greater(view.excess, select(ends, V(0), worst));
    spans = select(starts, spans + V(1), spans);
    along.set(row, mul_add(density, half, sum));
    sum = sum + density;
  }

  // Backward: a knot goes on the row nearest to each whole number of scaled demand, or on the next free one.
  const V first_knot_row = load(sheet.in->first_knot_row), last_knot_row = load(sheet.in->last_knot_row);
  V left(0), factor(0);
  auto changes = V(0) > V(0);
  for (int row = sheet.rows - 1; row > 0; --row) {
    const V at = V(Real(row)), count = group(row);
    const auto ends = count >= V(0);
    const auto places =
        !ends && left > V(0) && left >= along(row - 1) * factor && at >= first_knot_row && at <= last_knot_row;
    knot.set_where(changes && !ends, row, select(places, V(1), V(0)));
    changes = (ends && count > V(0)) || (!ends && changes);
    left = select(ends, count - V(1), select(places, left - V(1), left));
    factor = select(ends, scale(row), factor);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
