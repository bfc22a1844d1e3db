// The search for few knots: relax, grow, thin, mend.
#pragma once

#include "kernels/fit/fitter.hpp"
#include "kernels/fit/polish.hpp"
#include "kernels/fit/respace.hpp"
#include "kernels/fit/trial.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Gives every run of spans as many as it demands.
template <class Real>
struct Relax : EvenErrors<Real> {
  using V = Vec<Real>;
  int period, phase;
  V gain, fewest;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    return modulo<Real>(span.index + V(Real(phase)), period) > V(0);
  }
  BATTEN_INLINE V count(V spans, V demand, V) const {
    return greater(nearest_integer<Real>(demand * gain), lesser(spans, fewest));
  }
};

/// Adds at least one span to each run of failing spans. A wide run takes in their neighbours.
template <class Real>
struct Grow : EvenErrors<Real> {
  using V = Vec<Real>;
  bool wide;
  Real gain;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    return (wide ? greater(span.previous_excess, span.excess) : lesser(span.previous_excess, span.excess)) > V(1);
  }
  BATTEN_INLINE V count(V spans, V demand, V worst) const {
    return select(worst > V(1), greater(nearest_integer<Real>(demand * V(gain)), spans + V(1)), V(0));
  }
};

/// Takes one span from a run of `width` in each `period`.
template <class Real>
struct Thin : EvenErrors<Real> {
  using V = Vec<Real>;
  int width, period, phase;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    const V beat = modulo<Real>(span.index + V(Real(phase)), period);
    return beat > V(0) && beat < V(Real(width));
  }
  BATTEN_INLINE V count(V spans, V, V) const { return spans - V(1); }
};

template <class Real, class Size>
class Search {
 public:
  using V = Vec<Real>;
  explicit Search(SearchLanes<Real>& search) : schedule_(search.schedule), fitter_(search), sheet_(search) {}

  void run() {
    fitter_.pass(Metric::point,
                 {.reweighs = false, .trust = schedule_.trust, .is_probe = schedule_.relaxing_rounds > 0});
    if (schedule_.polishing_trials > 0) {
      Polisher<Real, Size>(fitter_).run(schedule_.polishing_trials);
    } else {
      for (int round = 0; round < schedule_.relaxing_rounds; ++round) relax(round);
      for (int round = 0; round < schedule_.growing_rounds; ++round) grow();
      for (int round = 0; round < schedule_.thinning_rounds; ++round) thin(round);
      mend();
    }
    fitter_.finish();
  }

 private:
  static Mask<Real> everyone() { return V(1) > V(0); }

  /// The last round sets the number of spans, so those before it give less. Spans of many rows get nothing extra: their
  /// errors are mostly noise, which already overstates their demand.
  void relax(int round) {
    const bool is_last = round + 1 == schedule_.relaxing_rounds;
    const auto is_dense = load(sheet_.in->last_row) > fitter_.spans() * V(16);
    const V gain = select(is_dense, V(1), V(1 + (schedule_.generosity - 1) * (is_last ? 1 : 0.35F)));
    respace(sheet_, everyone(), Relax<Real>{{}, 11, 3 * round, gain, load(sheet_.in->fewest_spans)});
    fitter_.pass(round > 0 ? Metric::normal : Metric::point, {.is_probe = round == 0 && !is_last});
  }

  void grow() {
    respace(sheet_, everyone(), Grow<Real>{{}, false, Real(1.06)});
    fitter_.pass(Metric::normal);
  }

  void thin(int round) {
    constexpr int width = 3, period = 7;
    const int phase = 2 * round;
    open_zones(sheet_, period, phase + (period - width) / 2);
    respace(sheet_, fitter_.spans() > load(sheet_.in->fewest_spans), Thin<Real>{{}, width, period, phase});
    fitter_.pass(Metric::normal);
    close_zones(sheet_, Real(1.15));  // Later passes make up for a little.
  }

  /// Goes on in each lane for as long as it might still better its best curve.
  void mend() {
    auto open = everyone();
    for (int round = 0; round < schedule_.mending_passes; ++round) {
      open = open && fitter_.spans() < fitter_.best_spans();
      if (!any(open)) return;
      const int every = schedule_.passes_per_mending;
      if (round % every == every - 1) {
        respace(sheet_, open,
                Grow<Real>{{},
                           round >= schedule_.narrow_mending_passes && (round / every) % 2 == 0,
                           schedule_.mending_generosity});
      }
      fitter_.pass(Metric::point, {true, schedule_.trust * (1 - float(round) / float(schedule_.mending_passes))}, open);
    }
  }

  const Schedule& schedule_;
  Fitter<Real, Size> fitter_;
  Sheet<Real> sheet_;
};

}  // namespace batten::kernels::BATTEN_ISA
