// A long random search for a curve with one span fewer than a short lane's best.
//
// Each lane holds a candidate that does not pass yet. A trial nudges its knots and refits, and stays if the errors
// fall. When the candidate passes, or has had its share of trials, the next one is made from the best curve.
#pragma once

#include <cstdint>

#include "kernels/fit/fitter.hpp"
#include "kernels/fit/respace.hpp"
#include "kernels/fit/trial.hpp"

namespace batten::kernels::BATTEN_ISA {

/// The same sequence for every search, so that a lane's result does not depend on its neighbours.
struct Dice {
  std::uint64_t state = 1;
  /// From 0 to 1.
  BATTEN_INLINE float roll() {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return float(state >> 40) * 0x1p-24F;
  }
};

/// Respaces the spans from `first` to `last`, with `fewer` of them, by a demand that is blurred and noisy.
template <class Real>
struct Nudge {
  using V = Vec<Real>;
  V first, last, fewer;
  V heed;  ///< Of the errors: 0 keeps the spacing, 1 evens them out.
  V noise;
  Real seed;

  BATTEN_INLINE V demand(const SpanView<V>& span) const {
    const V scrambled = (span.index + V(3)) * (span.index + V(7 * seed)) * V(seed);
    const V chance = scrambled - nearest_integer<Real>(scrambled);
    return mul_add(heed, EvenErrors<Real>().demand(span) - V(1), V(1)) * mul_add(noise, chance, V(1));
  }
  BATTEN_INLINE auto joins(const SpanView<V>& span) const { return span.index > first && span.index <= last; }
  BATTEN_INLINE V count(V spans, V, V) const { return select(spans > V(1), spans - fewer, V(0)); }
};

/// A smooth stand-in for the largest excess, and the number of the span that holds it.
template <class Real>
struct Score {
  Vec<Real> sum = Vec<Real>(0);
  Vec<Real> worst_span = Vec<Real>(0);

  BATTEN_INLINE explicit Score(Sheet<Real> sheet) {
    using V = Vec<Real>;
    V worst(0), span(0);
    for (int row = 0; row < sheet.rows; ++row) {
      const V excess = lesser(sheet[plane_excess](row), V(1e4F)), squared = excess * excess;
      span = select(sheet[plane_knot].flag(row), span + V(1), span);
      sum = mul_add(squared, squared, sum);
      worst_span = select(excess > worst, span, worst_span);
      worst = greater(excess, worst);
    }
  }
};

template <class Real, class Size>
class Polisher {
 public:
  using V = Vec<Real>;
  explicit Polisher(Fitter<Real, Size>& fitter)
      : fitter_(fitter), sheet_(fitter.sheet()), base_spans_(fitter.spans()) {}

  void run(int trials) {
    for (int k = 0; k < 3; ++k) fitter_.pass(Metric::normal);
    for (int row = 0; row < sheet_.rows; ++row) {
      copy_state(sheet_, V(1) > V(0), row, plane_param, plane_saved);
      copy_state(sheet_, V(1) > V(0), row, plane_param, plane_base);
    }
    for (int trial = 0; trial < trials; ++trial) {
      nudge();
      auto passes = V(0) > V(0);
      for (int k = 0; k < 3; ++k) passes = fitter_.pass(Metric::normal) || passes;
      if (trial % 3 == 0) passes = fitter_.pass(Metric::point) || passes;
      judge(passes);
    }
  }

 private:
  static constexpr float trials_per_candidate = 9;
  /// A candidate with a higher score is far from passing, and uses up its trials sooner.
  static constexpr float hopeless_score = 300;
  static constexpr float hopeless_ageing = 2.35F;
  /// A trial that is a little worse stays too, since the score of one candidate wavers from pass to pass.
  static constexpr float lenience = 1.06F;

  /// A new candidate loses a span anywhere. An old one is mostly respaced near its worst error.
  void nudge() {
    spans_ = select(restarts_, base_spans_, spans_);
    const V width = V(2) + V(dice_.roll()) * select(restarts_, V(5), V(4));
    const V anywhere = V(dice_.roll()) * spans_ - V(0.5F), near_worst = focus_ + V(2 * dice_.roll() - 1);
    const V centre = dice_.roll() < 0.3F ? anywhere : select(restarts_, anywhere, near_worst);
    const V first = nearest_integer<Real>(clamp(centre - width * V(0.5F) + V(0.5F), V(0), spans_ - V(2)));
    const V fewer = select(restarts_ && spans_ > load(sheet_.in->fewest_spans), V(1), V(0));
    const V heed = select(restarts_, V(1), V(0.6F * dice_.roll())), noise = V(0.45F * dice_.roll());
    respace(sheet_, V(1) > V(0), Nudge<Real>{first, first + width - V(0.5F), fewer, heed, noise, dice_.roll()});
  }

  void judge(Mask<Real> passes) {
    const Sheet<Real> sheet = sheet_;
    const Score<Real> result(sheet);
    const auto stays = restarts_ || passes || result.sum < score_ * V(lenience);
    score_ = select(stays, result.sum, score_);
    focus_ = select(stays, result.worst_span, focus_);
    spans_ = select(stays, fitter_.spans(), spans_);
    base_spans_ = select(passes, spans_, base_spans_);
    age_ = select(restarts_, V(0), age_) + select(score_ > V(hopeless_score), V(hopeless_ageing), V(1));
    restarts_ = passes || age_ > V(trials_per_candidate);
    for (int row = 0; row < sheet.rows; ++row) {
      copy_state(sheet, passes, row, plane_param, plane_base);
      copy_state(sheet, stays, row, plane_param, plane_saved);
      copy_state(sheet, complement(stays), row, plane_saved, plane_param);
      copy_state(sheet, restarts_, row, plane_base, plane_param);
    }
  }

  Fitter<Real, Size>& fitter_;
  Sheet<Real> sheet_;
  Dice dice_;
  V base_spans_;  ///< Of the curve that candidates are made from.
  V spans_ = V(0), score_ = V(0), focus_ = V(0), age_ = V(0);
  Mask<Real> restarts_ = V(1) > V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
