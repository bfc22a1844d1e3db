// The search for a curve with fewer spans than the best of a short segment.
//
// Each lane holds a candidate that does not pass yet. A round lets it descend: its parameters, its weights and, for a
// tuned cubic, its knots. When the candidate passes or shows no promise, the next one is made from the last curve that
// passed, by taking out the cheapest knot that has not been tried. A round refits the whole segment for one removal, so
// this suits segments of about a dozen spans.
#pragma once

#include "kernels/fit/least_squares.hpp"
#include "kernels/fit/place_knots.hpp"

namespace batten::kernels::BATTEN_ISA {

/// A rule for `place_knots`: the spans from `first` to `last` form one group, which loses one of them.
template <class Real>
struct MergeSpans {
  using V = Vec<Real>;
  V first, last;
  static constexpr float evenness = 0.7F;  ///< 0 would keep the spacing, and 1 even out the errors.

  BATTEN_INLINE V spans_needed(const SpanView<V>& span) const {
    return mul_add(V(evenness), EvenErrors<Real>().spans_needed(span) - V(1), V(1));
  }
  BATTEN_INLINE auto joins(const SpanView<V>& span) const { return span.index > first && span.index <= last; }
  BATTEN_INLINE V count(V spans, V, V) const { return spans - V(1); }
};

template <class Real, class Size>
class Descent {
 public:
  using V = Vec<Real>;

  explicit Descent(LeastSquares<Real, Size>& fit) : fit_(fit), table_(fit.table()) {}

  /// The fit must have had a pass that priced its knots.
  void run(int rounds) {
    for (int row = 0; row < table_.rows; ++row)
      copy_state(table_, V(1) > V(0), row, column_param, table_.last_passed());
    passed_spans_ = fit_.spans();
    for (int round = 0; round < rounds; ++round) {
      start_candidates(round);
      auto passes = V(0) > V(0);
      for (int pass = 0; pass < passes_per_round; ++pass) {
        passes = fit_.pass({.metric = Metric::normal,
                            .finds_jumps = true,
                            .finds_tangents = true,
                            .checks_bends = true,
                            .damping = damping,
                            .reach = reach}) ||
                 passes;
        if (pass % 2 == 0) fit_.move_knots(knot_damping);
      }
      fit_.price();
      judge(passes);
    }
  }

 private:
  /// The knots move after every second pass, since the weights and the parameters need two to follow them.
  static constexpr int passes_per_round = 4;
  /// Moving a knot by its shorter span costs as much as missing one row by the tolerance.
  static constexpr float knot_damping = 1;
  /// The curve is near the rows, so their parameters may move farther and more freely than in a first search.
  static constexpr float reach = 4, damping = 0.2F;
  /// Added to the cost of a knot that has been tried or that a junction holds, and of the neighbours of the first.
  static constexpr float last_resort = 1000, neighbour_cost = 5;
  /// A candidate goes on while its largest squared error ratio is below a limit, which falls from the first toward
  /// the last.
  static constexpr float first_promise = 12, last_promise = 0.8F;

  /// The number of the cheapest knot. It then costs more in the curve that candidates start from.
  V take_cheapest_knot() const {
    const auto cost = table_[table_.last_passed() + (column_removal_cost - column_param)];
    V least(1e30F), index(0), cheapest(1), its_row(0);
    const V edge(Real(table_.in->shape.degree));
    for (int row = 1; row < table_.rows; ++row) {
      const auto has_knot = table_[column_knot].is_positive(row);
      index = select(has_knot, index + V(1), index);
      const auto is_held = (index < edge && load(table_.in->head.order) >= edge) ||
                           (index > passed_spans_ - edge && load(table_.in->tail.order) >= edge);
      const V own = select(is_held, cost(row) + V(last_resort), cost(row));
      const auto wins = has_knot && own < least;
      least = select(wins, own, least);
      cheapest = select(wins, index, cheapest);
      its_row = select(wins, V(Real(row)), its_row);
    }

    index = V(0);
    for (int row = 1; row < table_.rows; ++row) {
      index = select(table_[column_knot].is_positive(row), index + V(1), index);
      cost.set_where(restarts_, row,
                     cost(row) + select(its_row == V(Real(row)), V(last_resort),
                                        select(abs(index - cheapest) == V(1), V(neighbour_cost), V(0))));
    }
    return cheapest;
  }

  void start_candidates(int round) {
    if (!any(restarts_)) return;
    const V width(Real(2 + round % 3));  // A knot that is tried again then goes in another way.
    const V first =
        nearest_integer<Real>(clamp(take_cheapest_knot() - width * V(0.5F) + V(0.01F), V(0), passed_spans_ - V(2)));
    place_knots(table_, restarts_ && passed_spans_ > load(table_.in->fewest_spans),
                MergeSpans<Real>{first, first + width - V(0.5F)});
  }

  void judge(Mask<Real> passes) {
    const Table<Real> table = table_;
    V worst(0);
    for (int row = 0; row < table.rows; ++row) worst = greater(table[column_squared_error_ratio](row), worst);
    passed_spans_ = select(passes, fit_.spans(), passed_spans_);

    promise_ = select(restarts_, V(first_promise), mul_add(promise_, V(0.5F), V(last_promise / 2)));
    restarts_ = passes || complement(worst < promise_);
    for (int row = 0; row < table.rows; ++row) {
      copy_state(table, passes, row, column_param, table.last_passed());
      copy_state(table, restarts_, row, table.last_passed(), column_param);
    }
  }

  LeastSquares<Real, Size>& fit_;
  Table<Real> table_;
  V passed_spans_ = V(0);  ///< Of the curve that candidates are made from.
  V promise_ = V(0);       ///< The squared error ratio below which a candidate goes on.
  Mask<Real> restarts_ = V(1) > V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
