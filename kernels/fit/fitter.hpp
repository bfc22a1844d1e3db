// Least-squares passes on the knots that a sheet holds, and the best curve that they have met.
#pragma once

#include "kernels/fit/eliminate.hpp"
#include "kernels/fit/measure.hpp"
#include "kernels/fit/prepare.hpp"
#include "kernels/fit/steer.hpp"

namespace batten::kernels::BATTEN_ISA {

/// What a pass minimises.
enum class Metric {
  /// The distance from each row to the curve at the row's parameter. It leaves little for the parameters to cure, so
  /// its curves are the ones that pass.
  point,
  /// Mostly the distance along the normal (Wang et al. 2006), which lets the rows slide far in one pass.
  normal,
};

template <class Real, class Size>
class Fitter {
 public:
  using V = Vec<Real>;

  explicit Fitter(SearchLanes<Real>& search) : search_(search), sheet_(search), size_{search.shape} {
    prepare_rows(search, size_);
  }

  Sheet<Real> sheet() const { return sheet_; }
  V spans() const { return spans_; }
  V best_spans() const { return best_spans_; }
  Mask<Real> solved() const { return best_spans_ < V(unsolved); }

  /// Fits once, keeps the curve of each lane in `open` that passes with fewer spans than before, and slides the rows.
  /// Returns the lanes that pass.
  [[gnu::noinline]] Mask<Real> pass(Metric metric, Steering steering = {}, Mask<Real> open = V(1) > V(0)) {
    const bool coupled =
        metric == Metric::normal && !search_.shape.params_fixed && size_.dim() <= search_.schedule.most_coupled_dim;
    const Verdict<Real> verdict =
        coupled ? fit(typename Size::AsCoupled{search_.shape}, steering) : fit(size_, steering);
    spans_ = verdict.spans;
    const auto passes = steering.is_probe ? V(0) > V(0) : verdict.passes && spans_ >= load(search_.fewest_spans);
    const auto better = open && passes && spans_ < best_spans_ + V(search_.schedule.polishing_trials > 0 ? 0.5F : 0);
    best_spans_ = select(better, spans_, best_spans_);
    if (any(better)) keep(better);
    if (!search_.shape.params_fixed) slide_params(sheet_);
    return passes;
  }

  void finish() {
    if (!all(solved())) keep(complement(solved()));
    store(search_.solved, select(solved(), best_spans_, V(0)));
  }

 private:
  static constexpr Real unsolved = 1e9;

  template <class PassSize>
  Verdict<Real> fit(PassSize size, Steering steering) {
    eliminate(sheet_, size);
    return measure(sheet_, size, steering);
  }

  void keep(Mask<Real> where) {
    const Sheet<Real> sheet = sheet_;
    const Size size = size_;
    for (int row = 0; row <= sheet.rows + size.degree(); ++row) {
      sheet[plane_best_param].set_where(where, row, sheet[plane_param](row));
      sheet[plane_best_knot].set_where(where, row, sheet[plane_knot](row));
      for (int d = 0; d < size.dim(); ++d) {
        sheet[plane_point + size.dim()].set_where(where, row, sheet[size.control()](row, d), d);
      }
    }
  }

  SearchLanes<Real>& search_;
  Sheet<Real> sheet_;
  Size size_;
  V spans_ = V(1);
  V best_spans_ = V(unsolved);
};

}  // namespace batten::kernels::BATTEN_ISA
