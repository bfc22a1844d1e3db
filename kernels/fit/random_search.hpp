// A random local search for a curve with one span fewer than the best of a short segment.
//
// Each lane holds a candidate that does not pass yet. A trial perturbs its knots and refits, and is accepted unless the
// errors rise (threshold accepting, Dueck and Scheuer 1990). When the candidate passes, or has used up its trials, the
// next one is made from the last curve that passed. A trial changes one place and refits the whole segment, so this
// suits segments of about a dozen spans.
#pragma once

#include <cstdint>

#include "kernels/fit/least_squares.hpp"
#include "kernels/fit/place_knots.hpp"

namespace batten::kernels::BATTEN_ISA {

/// A linear congruential generator. Every search gets the same sequence, so that a lane's result does not depend on
/// its neighbours.
struct Random {
  std::uint64_t state = 1;
  /// From 0 to 1.
  BATTEN_INLINE float next() {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return float(state >> 40) * 0x1p-24F;
  }
};

/// A rule for `place_knots`: the spans from `first` to `last` form one group, which loses `fewer` of them.
template <class Real>
struct Perturb {
  using V = Vec<Real>;
  V first, last, fewer;
  V evenness;  ///< 0 keeps the spacing, and 1 evens out the errors.
  V noise;     ///< The width of the random factor on each span's need.
  Real seed;

  BATTEN_INLINE V spans_needed(const SpanView<V>& span) const {
    const V hash = (span.index + V(3)) * (span.index + V(7 * seed)) * V(seed);
    const V chance = hash - nearest_integer<Real>(hash);
    return mul_add(evenness, EvenErrors<Real>().spans_needed(span) - V(1), V(1)) * mul_add(noise, chance, V(1));
  }
  BATTEN_INLINE auto joins(const SpanView<V>& span) const { return span.index > first && span.index <= last; }
  BATTEN_INLINE V count(V spans, V, V) const { return select(spans > V(1), spans - fewer, V(0)); }
};

/// The sum of the eighth powers of the error ratios, which is a smooth stand-in for the largest; and the number of the
/// span that holds the largest.
template <class Real>
struct Score {
  Vec<Real> sum = Vec<Real>(0);
  Vec<Real> worst_span = Vec<Real>(0);

  BATTEN_INLINE explicit Score(Table<Real> table) {
    using V = Vec<Real>;
    constexpr float below_overflow = 1e4F;
    V worst(0), span(0);
    for (int row = 0; row < table.rows; ++row) {
      const V error = lesser(table[column_squared_error_ratio](row), V(below_overflow)), squared = error * error;
      span = select(table[column_knot].is_positive(row), span + V(1), span);
      sum = mul_add(squared, squared, sum);
      worst_span = select(error > worst, span, worst_span);
      worst = greater(error, worst);
    }
  }
};

template <class Real, class Size>
class RandomSearch {
 public:
  using V = Vec<Real>;
  explicit RandomSearch(LeastSquares<Real, Size>& fit) : fit_(fit), table_(fit.table()), passed_spans_(fit.spans()) {}

  void run(int trials) {
    for (int k = 0; k < passes_per_trial; ++k) fit_.pass(Metric::normal);
    for (int row = 0; row < table_.rows; ++row) {
      copy_state(table_, V(1) > V(0), row, column_param, column_saved);
      copy_state(table_, V(1) > V(0), row, column_param, column_last_passed);
    }
    for (int trial = 0; trial < trials; ++trial) {
      perturb();
      auto passes = V(0) > V(0);
      for (int k = 0; k < passes_per_trial; ++k) passes = fit_.pass(Metric::normal) || passes;
      if (trial % trials_per_point_pass == 0) passes = fit_.pass(Metric::point) || passes;
      accept_or_undo(passes);
    }
  }

 private:
  /// The parameters need this many passes to follow a change of the knots.
  static constexpr int passes_per_trial = 3;
  /// A pass by point distance removes the tangential error that keeps a good candidate from passing.
  static constexpr int trials_per_point_pass = 3;
  static constexpr float trials_per_candidate = 9;
  /// A candidate with a higher score has an error of about twice the allowed one, and uses up its trials sooner.
  static constexpr float hopeless_score = 300;
  static constexpr float hopeless_trial_cost = 2.35F;
  /// A trial that is a little worse is accepted too, since one candidate's score varies from pass to pass.
  static constexpr float acceptance_threshold = 1.06F;
  /// A perturbation spans two spans, and up to this many more. Losing a span takes more room than moving knots.
  static constexpr float extra_removal_width = 5, extra_move_width = 4;
  /// So many of the moves are made anywhere, since the cause of the worst error may lie elsewhere.
  static constexpr float far_move_chance = 0.3F;
  /// Larger moves are seldom accepted.
  static constexpr float most_evenness = 0.6F, most_noise = 0.45F;

  /// A new candidate loses a span anywhere. An old one mostly has its knots moved near its worst error.
  void perturb() {
    spans_ = select(restarts_, passed_spans_, spans_);
    const V width = V(2) + V(random_.next()) * select(restarts_, V(extra_removal_width), V(extra_move_width));
    const V anywhere = V(random_.next()) * spans_ - V(0.5F), near_worst = worst_span_ + V(2 * random_.next() - 1);
    const V centre = random_.next() < far_move_chance ? anywhere : select(restarts_, anywhere, near_worst);
    const V first = nearest_integer<Real>(clamp(centre - width * V(0.5F) + V(0.5F), V(0), spans_ - V(2)));
    const V fewer = select(restarts_ && spans_ > load(table_.in->fewest_spans), V(1), V(0));
    const V evenness = select(restarts_, V(1), V(most_evenness * random_.next())),
            noise = V(most_noise * random_.next());
    place_knots(table_, V(1) > V(0),
                Perturb<Real>{first, first + width - V(0.5F), fewer, evenness, noise, random_.next()});
  }

  void accept_or_undo(Mask<Real> passes) {
    const Table<Real> table = table_;
    const Score<Real> result(table);
    const auto accepted = restarts_ || passes || result.sum < score_ * V(acceptance_threshold);
    score_ = select(accepted, result.sum, score_);
    worst_span_ = select(accepted, result.worst_span, worst_span_);
    spans_ = select(accepted, fit_.spans(), spans_);
    passed_spans_ = select(passes, spans_, passed_spans_);
    trials_used_ =
        select(restarts_, V(0), trials_used_) + select(score_ > V(hopeless_score), V(hopeless_trial_cost), V(1));
    restarts_ = passes || trials_used_ > V(trials_per_candidate);
    for (int row = 0; row < table.rows; ++row) {
      copy_state(table, passes, row, column_param, column_last_passed);
      copy_state(table, accepted, row, column_param, column_saved);
      copy_state(table, complement(accepted), row, column_saved, column_param);
      copy_state(table, restarts_, row, column_last_passed, column_param);
    }
  }

  LeastSquares<Real, Size>& fit_;
  Table<Real> table_;
  Random random_;
  V passed_spans_;  ///< Of the curve that candidates are made from.
  V spans_ = V(0), score_ = V(0), worst_span_ = V(0), trials_used_ = V(0);
  Mask<Real> restarts_ = V(1) > V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
