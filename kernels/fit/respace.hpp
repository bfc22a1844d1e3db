// Changes to the knots. Runs of spans form groups; a group keeps its outer knots and gets new inner ones.
#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Leaves in the first row of each span its largest excess, and the knot where it ends.
template <class Real>
void survey_spans(Sheet<Real> sheet) {
  using V = Vec<Real>;
  const auto knot = sheet[plane_knot], excess = sheet[plane_excess];
  const V last_row = load(sheet.in->last_row);
  V worst(0), end = sheet[plane_param](sheet.rows - 1);
  for (int row = sheet.rows - 1; row >= 0; --row) {
    const V here = select(V(Real(row)) < last_row, excess(row), V(0));
    const auto starts = knot.flag(row);
    worst = greater(here, worst);
    sheet[plane_span_excess].set(row, worst);
    sheet[plane_span_end].set(row, end);
    worst = select(starts, V(0), worst);
    end = select(starts, knot(row), end);
  }
}

/// What a plan sees of a span when it decides on it.
template <class V>
struct SpanView {
  V previous_excess, excess;
  V index;
};

template <class Real>
struct EvenErrors {
  /// How many spans should stand where this one does. The error of a cubic falls with the fourth power of the span's
  /// length, and the excess is a square. A small error is partly noise, which needs no knots, so it counts for less.
  /// The floor keeps one round from shedding more than three spans in four.
  BATTEN_INLINE Vec<Real> demand(const SpanView<Vec<Real>>& span) const {
    using V = Vec<Real>;
    return rough_eighth_root(span.excess + V(1e-4F)) * mul_add(lesser(span.excess, V(1)), V(0.16F), V(0.84F));
  }
};

/// Regroups and respaces the knots of the lanes in `active`. For each span, `plan.joins(view)` says whether it forms
/// a group with the one before; `plan.count(spans, demand, worst)` says how many spans a group gets. These share the
/// sum of `plan.demand(view)` equally. A group whose count is 0 is left alone.
template <class Real, class Plan>
void respace(Sheet<Real> sheet, Mask<Real> active, const Plan plan) {
  using V = Vec<Real>;
  const auto knot = sheet[plane_knot], along = sheet[plane_along], group = sheet[plane_group];
  const auto scale = sheet[plane_group_demand], param = sheet[plane_param];
  const V last_row = load(sheet.in->last_row), anchor_row = load(sheet.in->anchor_row);
  survey_spans(sheet);

  // Forward: `along` sums the demand from the group's start. The row after a group gets its count and its demand.
  SpanView<V> view{V(0), sheet[plane_span_excess](0), V(0)};
  V sum = plan.demand(view), start(0), before(0), spans(1), worst = view.excess;
  V density = sum * rough_inverse(sheet[plane_span_end](0));
  along.set(0, V(0));
  for (int row = 1; row <= sheet.rows; ++row) {
    const int at = row < sheet.rows ? row : row - 1;
    const auto starts = knot.flag(row);
    view.previous_excess = select(starts, view.excess, view.previous_excess);
    view.excess = select(starts, sheet[plane_span_excess](at), view.excess);
    view.index = select(starts, view.index + V(1), view.index);
    const auto ends =
        (starts && (complement(plan.joins(view)) || V(Real(row)) == anchor_row)) || V(Real(row - 1)) == last_row;
    group.set(row, select(ends, select(active, plan.count(spans, sum, worst), V(0)), V(-1)));
    scale.set(row, sum);
    const V own = plan.demand(view);
    start = select(starts, knot(row), start);
    density = select(starts, own * rough_inverse(greater(sheet[plane_span_end](at) - start, V(Real(1e-20)))), density);
    before = select(ends, V(0), select(starts, sum, before));
    sum = select(starts, before + own, sum);
    spans = select(ends, V(0), spans);
    spans = select(starts, spans + V(1), spans);
    worst = greater(view.excess, select(ends, V(0), worst));
    along.set(row, mul_add(density, param(at) - start, before));
  }

  // Backward: a knot goes where the demand reaches each equal share, or in the next free gap.
  V left(0), share(0);
  auto changes = V(0) > V(0);
  for (int row = sheet.rows; row > 0; --row) {
    const V count = group(row);
    const auto ends = count >= V(0);
    if (row < sheet.rows) {
      const V low =
          select(sheet[plane_hold](row) >= V(held_on_row), (along(row - 1) + along(row)) * V(0.5F), along(row - 1));
      const V above = mul_add(left, share, -low);
      const auto places = left > V(0) && (above > V(0) || left >= V(Real(row))) && complement(ends);
      const V fraction = clamp(above * rough_inverse(along(row) - low), V(0.02F), V(0.98F));
      const V value = mul_add(fraction, param(row) - param(row - 1), param(row - 1));
      knot.set_where(changes && complement(ends), row, select(places, value, V(0)));
      left = select(places, left - V(1), left);
    }
    changes = (ends && count > V(0)) || (complement(ends) && changes);
    left = select(ends, count - V(1), left);
    share = select(ends, scale(row) * rough_inverse(count), share);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
