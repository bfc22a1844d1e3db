// The search for few knots. It changes the knots, refits, and keeps the curve with the fewest spans that passes.
//
// - Redistribute: move all knots, so that every span's error is near the allowed one.
// - Insert: add knots to the spans that fail.
// - Remove: take out the cheapest knot of every few, and undo that where the curve then fails.
//
// All lanes take the same steps, so the schedule is fixed in advance, and only the steps after its last removal or
// redistribution can end early. The result is seldom the least number of knots: descent.hpp gets nearer, in far
// more passes.
#pragma once

#include "kernels/fit/descent.hpp"
#include "kernels/fit/least_squares.hpp"
#include "kernels/fit/place_knots.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Gives each group of `period` spans as many as it needs, times `surplus`.
template <class Real>
struct Redistribute : EvenErrors<Real> {
  using V = Vec<Real>;
  int period, phase;
  V surplus, fewest;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    return modulo<Real>(span.index + V(Real(phase)), period) > V(0);
  }
  BATTEN_INLINE V count(V spans, V needed, V) const {
    return greater(nearest_integer<Real>(needed * surplus), lesser(spans, fewest));
  }
};

/// Adds at least one span to each run of failing spans. A wide run includes their neighbours.
template <class Real>
struct Insert : EvenErrors<Real> {
  using V = Vec<Real>;
  bool wide;
  Real surplus;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    return (wide ? greater(span.previous_error, span.error) : lesser(span.previous_error, span.error)) > V(1);
  }
  BATTEN_INLINE V count(V spans, V needed, V worst_error) const {
    return select(worst_error > V(1), greater(nearest_integer<Real>(needed * V(surplus)), spans + V(1)), V(0));
  }
};

template <class Real, class Size>
class KnotSearch {
 public:
  using V = Vec<Real>;

  explicit KnotSearch(SearchLanes<Real>& search) : schedule_(search.schedule), fit_(search), table_(search) {}

  void run() {
    int first_repair = 1;
    for (int i = 0; i < schedule_.step_count; ++i) {
      if (is_change(i, Change::remove) || is_change(i, Change::redistribute)) first_repair = i + 1;
    }
    for (int i = 0; i < schedule_.step_count; ++i) {
      // Repair goes on in each lane for as long as it might still improve on its best curve.
      if (i >= first_repair && schedule_.descent_rounds == 0) active_ = active_ && fit_.spans() < fit_.best_spans();
      if (!any(active_)) break;
      take_step(i);
    }
    if (schedule_.descent_rounds > 0) Descent<Real, Size>(fit_).run(schedule_.descent_rounds);
    fit_.finish();
  }

 private:
  /// A group is long enough that rounding its count wastes little. Each round shifts the groups, so that the knots
  /// between them can move too.
  static constexpr int group_spans = 13, group_shift = 3;
  /// Spans of more rows get no surplus. Their errors are mostly noise, which already overstates their need.
  static constexpr int dense_span_rows = 16;

  bool is_change(int i, Change change) const { return i < schedule_.step_count && schedule_.steps[i].change == change; }

  void take_step(int i) {
    const Step& step = schedule_.steps[i];
    if (step.change == Change::redistribute) {
      const auto is_dense = load(table_.in->last_row) > fit_.spans() * V(dense_span_rows);
      const V surplus = select(is_dense, lesser(V(step.amount), V(1)), V(step.amount));
      place_knots(table_, active_,
                  Redistribute<Real>{{}, group_spans, group_shift * (i - 1), surplus, load(table_.in->fewest_spans)});
    } else if (step.change == Change::remove) {
      remove_knots(table_, active_);
    } else if (step.change != Change::none) {
      place_knots(table_, active_, Insert<Real>{{}, step.change == Change::insert_wide, step.amount});
    }
    const bool couples_next =
        i + 1 == schedule_.step_count ? schedule_.descent_rounds > 0 : schedule_.steps[i + 1].metric == Metric::normal;
    const bool prices =
        is_change(i + 1, Change::remove) || (schedule_.descent_rounds > 0 && i + 1 == schedule_.step_count);
    fit_.pass({.metric = step.metric,
               .discount = step.discount,
               .reweighs = i > 0 || !table_.in->has_knots,
               .is_last = i + 1 == schedule_.step_count && schedule_.descent_rounds == 0,
               .finds_jumps = prices,
               .finds_tangents = couples_next},
              active_);
    if (prices) fit_.price();
    if (step.change == Change::remove) undo_failed_zones(table_, Real(step.amount));
  }

  const Schedule& schedule_;
  LeastSquares<Real, Size> fit_;
  Table<Real> table_;
  Mask<Real> active_ = V(1) > V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
