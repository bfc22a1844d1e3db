// One pass of the search, and the best curve that the passes have found.
//
// A pass is a weighted least-squares fit on the present knots and parameters, in two sweeps over the rows: one forms
// and eliminates the normal equations, and one substitutes back and measures the errors. Most then correct the
// parameters. The knots keep their values meanwhile: if they followed their rows, the parameters would drift, and more
// passes would do harm.
#pragma once

#include "kernels/fit/eliminate.hpp"
#include "kernels/fit/free_knots.hpp"
#include "kernels/fit/initialise.hpp"
#include "kernels/fit/measure.hpp"
#include "kernels/fit/remove_knots.hpp"

namespace batten::kernels::BATTEN_ISA {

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

  /// Fits once, corrects the parameters, and keeps the curve of each lane in `active` that passes with fewer spans than
  /// before. Returns the lanes that pass.
  [[gnu::noinline]] Mask<Real> pass(PassOptions options, Mask<Real> active = V(1) > V(0)) {
    const bool has_normals = !search_.shape.params_fixed && may_couple(),
               coupled = has_normals && options.metric == Metric::normal;
    options.finds_tangents = options.finds_tangents && has_normals;
    if (knots_lag_) correct_params<false, true>(table_);
    const PassResult<Real> result =
        coupled ? fit(typename Size::AsCoupled{search_.shape}, options) : fit(size_, options);
    spans_ = result.spans;
    const auto passes =
        options.metric < Metric::point ? V(0) > V(0) : result.passes && spans_ >= load(search_.fewest_spans);
    // A descent also keeps a curve with as many spans, so that its next round starts from another.
    const auto better = active && passes && spans_ < best_spans_ + V(search_.schedule.descent_rounds > 0 ? 0.5F : 0);
    best_spans_ = select(better, spans_, best_spans_);
    if (any(better)) keep(better, coupled ? column_checked_param : column_param);
    // The jumps are known in the rows where the fit had its knots, so those then stay until the next pass.
    knots_lag_ = coupled || options.finds_jumps;
    if (!coupled && !search_.shape.params_fixed && options.metric != Metric::fixed && !options.is_last)
      knots_lag_ ? correct_params<true, false>(table_) : correct_params<true, true>(table_);
    return passes;
  }

  /// Each of these needs a pass that has found the jumps.
  void price() {
    price_knots(table_, size_, Real(search_.shape.params_fixed ? 0 : may_couple() ? coupled_freedom : plain_freedom));
  }
  [[gnu::noinline]] void move_knots(Real damping) {
    if constexpr (Size::can_couple) {
      if (may_couple()) step_knots(table_, typename Size::WithFreeKnots{search_.shape}, V(damping));
    }
  }

  void finish() {
    if (!all(solved())) keep(complement(solved()), column_param);
    store(search_.best_spans, select(solved(), best_spans_, V(0)));
  }

 private:
  static constexpr Real unsolved = 1e9;
  /// See `price_knots`. A coupled fit changes the parameters more readily.
  static constexpr float coupled_freedom = 0.8F, plain_freedom = 0.4F;

  bool may_couple() const { return Size::can_couple && size_.dim() <= search_.schedule.most_coupled_dim; }

  template <class PassSize>
  PassResult<Real> fit(PassSize size, PassOptions options) {
    if (asks_fairness<PassSize>(search_.schedule)) {
      eliminate<PassSize::can_fair>(table_, size, options.finds_jumps);
    } else {
      eliminate<false>(table_, size, options.finds_jumps);
    }
    if constexpr (PassSize::coupled)
      return measure_at_feet(table_, size, options);
    else
      return options.metric == Metric::fixed ? measure_rows(table_, size) : measure_at_params(table_, size, options);
  }

  void keep(Mask<Real> where, Column params) {
    const Table<Real> table = table_;
    const Size size = size_;
    for (int row = 0; row <= table.rows + size.degree(); ++row) {
      table[column_best_param].set_where(where, row, table[params](row));
      table[column_best_knot].set_where(where, row, table[column_knot](row));
      for (int d = 0; d < size.dim(); ++d) {
        table[column_point + size.dim()].set_where(where, row, table[size.control()](row, d), d);
      }
    }
  }

  SearchLanes<Real>& search_;
  Table<Real> table_;
  Size size_;
  bool knots_lag_ = false;
  V spans_ = V(1);
  V best_spans_ = V(unsolved);
};

}  // namespace batten::kernels::BATTEN_ISA
