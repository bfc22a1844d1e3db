// One pass of the search, and the best curve that the passes have found.
//
// A pass is a weighted least-squares fit on the present knots and parameters, in two sweeps over the rows: one forms
// and eliminates the normal equations, and one substitutes back and measures the errors. It then corrects the
// parameters. The knots keep their values meanwhile: if they followed their rows, the parameters would drift, and more
// passes would do harm.
#pragma once

#include "kernels/fit/correct_params.hpp"
#include "kernels/fit/eliminate.hpp"
#include "kernels/fit/initialise.hpp"
#include "kernels/fit/measure.hpp"

namespace batten::kernels::BATTEN_ISA {

/// What a pass minimises.
enum class Metric {
  /// The distance from each row to the curve at the row's parameter. This is the distance that is checked, so the last
  /// passes use it.
  point,
  /// Mostly the distance along the normal (Wang, Pottmann and Liu 2006), which converges in fewer passes.
  normal,
};

template <class Real, class Size>
class LeastSquares {
 public:
  using V = Vec<Real>;

  explicit LeastSquares(SearchLanes<Real>& search) : search_(search), table_(search), size_{search.shape} {
    initialise_rows(search, size_);
  }

  Table<Real> table() const { return table_; }
  V spans() const { return spans_; }
  V best_spans() const { return best_spans_; }
  Mask<Real> solved() const { return best_spans_ < V(unsolved); }

  /// Fits once, keeps the curve of each lane in `active` that passes with fewer spans than before, and corrects the
  /// parameters. Returns the lanes that pass.
  [[gnu::noinline]] Mask<Real> pass(Metric metric, PassOptions options = {}, Mask<Real> active = V(1) > V(0)) {
    const bool coupled =
        metric == Metric::normal && !search_.shape.params_fixed && size_.dim() <= search_.schedule.most_coupled_dim;
    const PassResult<Real> result =
        coupled ? fit(typename Size::AsCoupled{search_.shape}, options) : fit(size_, options);
    spans_ = result.spans;
    const auto passes = options.rows_only ? V(0) > V(0) : result.passes && spans_ >= load(search_.fewest_spans);
    // The random search also keeps a curve with as many spans, so that its next round starts from another.
    const auto better = active && passes && spans_ < best_spans_ + V(search_.schedule.random_trials > 0 ? 0.5F : 0);
    best_spans_ = select(better, spans_, best_spans_);
    if (any(better)) keep(better);
    if (!search_.shape.params_fixed) correct_params(table_);
    return passes;
  }

  void finish() {
    if (!all(solved())) keep(complement(solved()));
    store(search_.best_spans, select(solved(), best_spans_, V(0)));
  }

 private:
  static constexpr Real unsolved = 1e9;

  template <class PassSize>
  PassResult<Real> fit(PassSize size, PassOptions options) {
    eliminate(table_, size);
    return measure(table_, size, options);
  }

  void keep(Mask<Real> where) {
    const Table<Real> table = table_;
    const Size size = size_;
    for (int row = 0; row <= table.rows + size.degree(); ++row) {
      table[column_best_param].set_where(where, row, table[column_param](row));
      table[column_best_knot].set_where(where, row, table[column_knot](row));
      for (int d = 0; d < size.dim(); ++d) {
        table[column_point + size.dim()].set_where(where, row, table[size.control()](row, d), d);
      }
    }
  }

  SearchLanes<Real>& search_;
  Table<Real> table_;
  Size size_;
  V spans_ = V(1);
  V best_spans_ = V(unsolved);
};

}  // namespace batten::kernels::BATTEN_ISA
