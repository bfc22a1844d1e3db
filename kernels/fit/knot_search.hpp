// The search for few knots. It changes the knots, refits, and keeps the curve with the fewest spans that passes.
//
// 1. Redistribute: move all knots, so that every span's error is near the allowed one.
// 2. Insert: add knots to the spans that fail.
// 3. Remove: take one knot from each zone of a few spans, and undo that in the zones that then fail.
// 4. Repair: refit and insert until the curve passes.
//
// All lanes take the same steps, so the schedule is fixed in advance, and only repair can end early. The result is
// seldom the least number of knots: random_search.hpp gets nearer, in far more passes.
#pragma once

#include "kernels/fit/least_squares.hpp"
#include "kernels/fit/place_knots.hpp"
#include "kernels/fit/random_search.hpp"
#include "kernels/fit/zones.hpp"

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

/// Takes one span from a run of `width` in each `period`.
template <class Real>
struct Remove : EvenErrors<Real> {
  using V = Vec<Real>;
  int width, period, phase;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    const V place = modulo<Real>(span.index + V(Real(phase)), period);
    return place > V(0) && place < V(Real(width));
  }
  BATTEN_INLINE V count(V spans, V, V) const { return spans - V(1); }
};

template <class Real, class Size>
class KnotSearch {
 public:
  using V = Vec<Real>;
  explicit KnotSearch(SearchLanes<Real>& search) : schedule_(search.schedule), fit_(search), table_(search) {}

  void run() {
    fit_.pass(Metric::point, {.reweighs = false,
                              .tangential_discount = schedule_.tangential_discount,
                              .rows_only = schedule_.redistribution_rounds > 0});
    if (schedule_.random_trials > 0) {
      RandomSearch<Real, Size>(fit_).run(schedule_.random_trials);
    } else {
      for (int round = 0; round < schedule_.redistribution_rounds; ++round) redistribute(round);
      for (int round = 0; round < schedule_.insertion_rounds; ++round) insert();
      for (int round = 0; round < schedule_.removal_rounds; ++round) remove(round);
      repair();
    }
    fit_.finish();
  }

 private:
  /// A group is long enough that rounding its count wastes little. Each round shifts the groups, so that the knots
  /// between them can move too.
  static constexpr int group_spans = 11, group_shift = 3;
  /// The last redistribution sets the number of spans, so those before it give only this part of the surplus.
  static constexpr float early_surplus = 0.35F;
  /// Spans of more rows get no surplus. Their errors are mostly noise, which already overstates their need.
  static constexpr int dense_span_rows = 16;
  /// The need is only an estimate, and a span too few costs one more round.
  static constexpr double insertion_surplus = 1.06;
  /// Removal merges three spans into two in the middle of each zone. The two on either side absorb the change.
  static constexpr int removal_spans = 3, zone_spans = 7, zone_shift = 2;
  /// A removal stays up to this squared error ratio, since later passes make up for a little.
  static constexpr double most_removal_error = 1.15;

  static Mask<Real> all_lanes() { return V(1) > V(0); }

  void redistribute(int round) {
    const bool is_last = round + 1 == schedule_.redistribution_rounds;
    const auto is_dense = load(table_.in->last_row) > fit_.spans() * V(dense_span_rows);
    const V surplus = select(is_dense, V(1), V(1 + (schedule_.span_surplus - 1) * (is_last ? 1 : early_surplus)));
    place_knots(table_, all_lanes(),
                Redistribute<Real>{{}, group_spans, group_shift * round, surplus, load(table_.in->fewest_spans)});
    fit_.pass(round > 0 ? Metric::normal : Metric::point, {.rows_only = round == 0 && !is_last});
  }

  void insert() {
    place_knots(table_, all_lanes(), Insert<Real>{{}, false, Real(insertion_surplus)});
    fit_.pass(Metric::normal);
  }

  void remove(int round) {
    const int phase = zone_shift * round;
    save_zones(table_, zone_spans, phase + (zone_spans - removal_spans) / 2);
    place_knots(table_, fit_.spans() > load(table_.in->fewest_spans),
                Remove<Real>{{}, removal_spans, zone_spans, phase});
    fit_.pass(Metric::normal);
    undo_failed_zones(table_, Real(most_removal_error));
  }

  /// Goes on in each lane for as long as it might still improve on its best curve.
  void repair() {
    const int passes = schedule_.repair_passes, every = schedule_.passes_per_insertion;
    auto active = all_lanes();
    for (int round = 0; round < passes; ++round) {
      active = active && fit_.spans() < fit_.best_spans();
      if (!any(active)) return;
      if (round % every == every - 1) {
        const bool wide = round >= schedule_.narrow_repair_passes && (round / every) % 2 == 0;
        place_knots(table_, active, Insert<Real>{{}, wide, schedule_.repair_surplus});
      }
      const float discount = schedule_.tangential_discount * (1 - float(round) / float(passes));
      fit_.pass(Metric::point, {.tangential_discount = discount}, active);
    }
  }

  const Schedule& schedule_;
  LeastSquares<Real, Size> fit_;
  Table<Real> table_;
};

}  // namespace batten::kernels::BATTEN_ISA
