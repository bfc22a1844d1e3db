#pragma once
#include "kernels/fit/eliminate.hpp"
#include "kernels/fit/measure.hpp"
#include "kernels/fit/respace.hpp"
#include "kernels/fit/steer.hpp"

namespace batten::kernels::BATTEN_ISA {

template <class Real>
BATTEN_INLINE auto off_beat(Vec<Real> index, int period, int phase) {
  using V = Vec<Real>;
  const V shifted = index + V(Real(phase));
  return shifted -
         V(Real(period)) * nearest_integer<Real>((shifted + V(Real(0.5))) * V(Real(1) / period) - V(Real(0.5)));
}

/// Gives every run of spans as many as it demands.
template <class Real>
struct Relax {
  using V = Vec<Real>;
  int period, phase;
  Real gain;
  V fewest;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const { return off_beat<Real>(span.index, period, phase) > V(0); }
  BATTEN_INLINE V count(V spans, V demand, V) const {
    return greater(nearest_integer<Real>(demand * V(gain)), lesser(spans, fewest));
  }
};

/// Adds at least one span to each run of failing spans.
template <class Real>
struct Grow {
  using V = Vec<Real>;
  Real wide;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    return select(V(wide) > V(0), greater(span.previous_excess, span.excess),
                  lesser(span.previous_excess, span.excess)) > V(1);
  }
  BATTEN_INLINE V count(V spans, V demand, V worst) const {
    return select(worst > V(1), greater(nearest_integer<Real>(demand * V(Real(1.0F))), spans + V(1)), V(0));
  }
};

/// Takes one span from some runs.
template <class Real>
struct Thin {
  using V = Vec<Real>;
  int width, period, phase;
  BATTEN_INLINE auto joins(const SpanView<V>& span) const {
    const V beat = off_beat<Real>(span.index, period, phase);
    return beat > V(0) && beat < V(Real(width));
  }
  BATTEN_INLINE V count(V spans, V, V worst) const {
    return select(spans > V(1), select(worst > V(Real(2.0F)), spans, spans - V(1)), V(0));
  }
};

template <class Real, class Size>
class Search {
 public:
  using V = Vec<Real>;
  explicit Search(SearchLanes<Real>& search) : search_(search), sheet_(search) {}

  void run() {
    const Schedule& shape = search_.schedule;
    for (int row = 0; row < sheet_.rows; ++row) {
      sheet_[plane_weight].set(row, base_weight<Real>(sheet_[plane_strictness](row)));
      sheet_[plane_drift].set(row, sheet_[plane_param](row));
      const V limit = sheet_[plane_bulge](row) + V(2);
      sheet_[plane_gap_weight].set(row, V(Real(search_.shape.params_fixed ? 0 : 0.4F)) / (limit * limit));
    }
    const auto everyone = V(1) > V(0);
    pass(everyone);
    for (int round = 0; round < shape.relaxing_rounds; ++round) {
      steer(0.3F, round >= 2.0F);
      respace(sheet_, everyone, Relax<Real>{int(8.0F), round * int(3.0F), Real(1.0F), load(search_.fewest_spans)});
      pass(everyone);
      for (int k = 1; k < 1.0F; ++k) {
        steer(0.3F, round >= 2.0F);
        pass(everyone);
      }
    }
    if (shape.thinning_rounds > 0) {
      for (int round = 0; round < 2.0F; ++round) {
        steer(0.5F, true);
        respace(sheet_, everyone, Grow<Real>{Real(0.0F)});
        pass(everyone);
        for (int k = 1; k < 2.0F; ++k) {
          steer(0.5F, true);
          pass(everyone);
        }
      }
    }
    for (int round = 0; round < shape.thinning_rounds; ++round) {
      const int width = int(2.0F) + round % int(2.0F), period = width + int(3.0F),
                phase = (round / int(2.0F)) * int(2.0F);
      steer(0.5F, true);
      save(width, period, phase);
      respace(sheet_, spans_ > load(search_.fewest_spans), Thin<Real>{width, period, phase});
      for (int k = 0; k < shape.passes_per_trial; ++k) {
        if (k > 0) steer(0.5F, true);
        pass(everyone);
      }
      undo();
      for (int k = 0; k < 0.0F; ++k) {
        if (k > 0) steer(0.5F, true);
        pass(everyone);
      }
    }
    auto open = everyone;
    if (shape.thinning_rounds > 0)
      for (int k = 0; k < 2.0F; ++k) {
        if (k > 0) steer(0.5F, true);
        pass(everyone);
      }
    for (int round = 0; round < shape.mending_passes; ++round) {
      open = open && spans_ + V(Real(0.5)) < best_spans_;
      if (!any(open)) break;
      steer(0.3F, true);
      if (round % int(2.0F) == int(2.0F) - 1)
        respace(sheet_, open, Grow<Real>{Real(round < 4.0F ? 0.0F : round / int(2.0F) % 2)});
      pass(open);
    }
    const auto solved = best_spans_ < V(Real(1e9));
    if (!all(solved)) keep(!solved);
    store(search_.solved, select(solved, best_spans_, V(0)));
  }

 private:
  void steer(Real momentum, bool weights) {
    if (weights) reweigh(sheet_);
    if (!search_.shape.params_fixed) slide_params(sheet_, momentum);
  }

  void save(int width, int period, int phase) {
    V index(0);
    for (int row = 0; row < sheet_.rows; ++row) {
      const auto knot = sheet_[plane_knot].flag(row);
      index = select(knot, index + V(1), index);
      sheet_[plane_zone].set_flag(row,
                                  knot && off_beat<Real>(index, period, phase + (period - width) / 2) < V(Real(0.5)));
      sheet_[plane_saved_knot].set(row, sheet_[plane_knot](row));
      sheet_[plane_saved_gap_weight].set(row, sheet_[plane_gap_weight](row));
      sheet_[plane_saved_weight].set(row, sheet_[plane_weight](row));
      sheet_[plane_saved_param].set(row, sheet_[plane_param](row));
      sheet_[plane_saved_excess].set(row, sheet_[plane_excess](row));
    }
  }

  void undo() {
    V worst(0), before(0), spans(1);
    const V last_row = load(search_.last_row);
    for (int row = sheet_.rows - 1; row >= 0; --row) {
      const auto inner = V(Real(row)) < last_row;
      worst = greater(select(inner, sheet_[plane_excess](row), V(0)), worst);
      before = greater(select(inner, sheet_[plane_saved_excess](row), V(0)), before);
      sheet_[plane_along].set_flag(row, worst > greater(V(Real(1.0F)), before * V(Real(1.0F))));
      worst = select(sheet_[plane_zone].flag(row), V(0), worst);
      before = select(sheet_[plane_zone].flag(row), V(0), before);
    }
    auto failed = sheet_[plane_along].flag(0);
    for (int row = 0; row < sheet_.rows; ++row) {
      const auto starts = sheet_[plane_zone].flag(row);
      failed = (starts && sheet_[plane_along].flag(row)) || (!starts && failed);
      sheet_[plane_knot].set_where(failed, row, sheet_[plane_saved_knot](row));
      sheet_[plane_gap_weight].set_where(failed, row, sheet_[plane_saved_gap_weight](row));
      sheet_[plane_weight].set_where(failed, row, sheet_[plane_saved_weight](row));
      sheet_[plane_excess].set_where(failed, row, sheet_[plane_saved_excess](row));
      sheet_[plane_param].set_where(failed, row, sheet_[plane_saved_param](row));
      sheet_[plane_drift].set_where(failed, row, sheet_[plane_saved_param](row));
      sheet_[plane_step].set_where(failed, row, V(0));
      spans = spans + sheet_[plane_knot](row);
    }
    spans_ = spans;
  }

  void pass(Mask<Real> open) {
    eliminate<Real, Size>(sheet_);
    const auto passes = measure<Real, Size>(sheet_);
    V spans(1);
    for (int row = 0; row < sheet_.rows; ++row) spans = spans + sheet_[plane_knot](row);
    spans_ = spans;
    const auto better = open && passes && spans < best_spans_ && spans >= load(search_.fewest_spans);
    best_spans_ = select(better, spans, best_spans_);
    if (any(better)) keep(better);
  }

  void keep(Mask<Real> where) {
    const Sheet<Real> sheet = sheet_;
    const int dim = Size::dim(search_.shape);
    const auto control = sheet.control(), best_control = sheet[best_control_plane(search_.shape)];
    for (int row = 0; row < sheet.rows; ++row) {
      sheet[plane_best_param].set_where(where, row, sheet[plane_param](row));
      sheet[plane_best_knot].set_where(where, row, sheet[plane_knot](row));
    }
    for (int d = 0; d < dim; ++d) {
      for (int row = 0; row <= sheet.rows + search_.shape.degree; ++row)
        best_control.set_where(where, row, control(row, d), d);
    }
  }

  SearchLanes<Real>& search_;
  Sheet<Real> sheet_;
  V spans_ = V(1);
  V best_spans_ = V(Real(1e9));
};

}  // namespace batten::kernels::BATTEN_ISA
