// Vector access to the table of a search, and the sizes that decide where its working columns lie.
#pragma once

#include "kernels/fit/search.hpp"
#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

/// One column, and by `offset` those to its right.
template <class Real>
struct ColumnView {
  Real* first;
  std::ptrdiff_t stride;

  BATTEN_INLINE Real* at(std::ptrdiff_t row, int offset) const { return first + row * stride + offset * lanes<Real>; }
  BATTEN_INLINE Vec<Real> operator()(std::ptrdiff_t row, int offset = 0) const { return load(at(row, offset)); }
  BATTEN_INLINE Mask<Real> is_positive(std::ptrdiff_t row) const { return (*this)(row) > Vec<Real>(0); }
  BATTEN_INLINE void set(std::ptrdiff_t row, Vec<Real> value, int offset = 0) const { store(at(row, offset), value); }
  BATTEN_INLINE void set_where(Mask<Real> where, std::ptrdiff_t row, Vec<Real> value, int offset = 0) const {
    set(row, select(where, value, (*this)(row, offset)), offset);
  }
};

/// It is passed by value, so that the compiler knows that a store cannot change its pointers.
template <class Real>
struct Table {
  const SearchLanes<Real>* in;
  ColumnView<Real> all;
  int rows;

  BATTEN_INLINE explicit Table(const SearchLanes<Real>& search)
      : in(&search), all{search.table, column_count(search.shape, search.schedule) * lanes<Real>}, rows(search.rows) {}

  BATTEN_INLINE ColumnView<Real> operator[](int column) const { return {all.at(0, column), all.stride}; }
  /// The first columns of the copies that `state_copies` counts.
  BATTEN_INLINE int saved() const { return int(all.stride / lanes<Real>) - state_columns; }
  BATTEN_INLINE int last_passed() const { return saved() - state_columns; }
  BATTEN_INLINE Vec<Real> end_param() const { return all(rows - 1, column_param); }
};

/// Copies the state of a row, in the lanes of `where`. `from` and `to` are the first columns of the two copies.
template <class Real>
BATTEN_INLINE void copy_state(Table<Real> table, Mask<Real> where, int row, int from, int to) {
  for (int k = 0; k < state_columns; ++k) table[to].set_where(where, row, table[from](row, k), k);
}

/// The degree and dimension of a search, known at compile time for the tuned cases. Zero stands for "read it at run
/// time". A coupled fit solves for all coordinates in one system, so that it can weigh directions differently.
/// With free knots, each control point but the last is followed by one more unknown, the move of a knot.
template <int Degree, int Dim, bool Coupled = false, bool FreeKnots = false>
struct Sizes {
  static constexpr bool tuned = Degree > 0;
  static constexpr bool can_couple = Degree == 3 && Dim <= 3;
  static constexpr bool can_fair = Degree == 3 && !Coupled;
  static constexpr bool coupled = Coupled;
  static constexpr bool free_knots = FreeKnots;

  static constexpr int most_degree = tuned ? Degree : max_fit_degree;
  static constexpr int most_dim = tuned ? Dim : max_fit_dim;
  static constexpr int block = Coupled ? Dim + int(FreeKnots) : 1;  ///< The unknowns of one control point.
  static constexpr int most_unknowns = (most_degree + 1) * block - int(FreeKnots);
  using AsCoupled = Sizes<Degree, Dim, can_couple>;
  using WithFreeKnots = Sizes<Degree, Dim, true, true>;

  SearchShape shape;

  BATTEN_INLINE int degree() const { return tuned ? Degree : shape.degree; }
  BATTEN_INLINE int dim() const { return tuned ? Dim : shape.dim; }
  BATTEN_INLINE bool has_radius() const { return !tuned && shape.has_radius; }
  /// The right-hand sides of each unknown, and the unknowns of a span.
  BATTEN_INLINE int sides() const { return Coupled ? 1 : dim(); }
  BATTEN_INLINE int unknowns() const { return (degree() + 1) * block - int(FreeKnots); }
  /// From the right-hand sides of one control point to those of the next.
  BATTEN_INLINE int stride() const { return block * sides(); }

  /// `dim` columns: the control point that was eliminated at this row.
  BATTEN_INLINE int control() const { return column_point + 2 * dim(); }
  /// Its right-hand side after elimination, which back substitution overwrites with it.
  BATTEN_INLINE int reduced_side() const { return FreeKnots ? bend() : control(); }
  /// `dim` columns: the curve's direction, shortened where the tangential error should keep some weight.
  BATTEN_INLINE int tangent() const { return column_point + 3 * dim(); }
  /// `dim` columns: the coefficient of the highest power in the row's span.
  BATTEN_INLINE int leading() const { return column_point + 4 * dim(); }
  /// `degree` columns: the cumulative basis. Entry k is the sum of the basis functions k + 1 to degree, which is the
  /// weight of leg k of the control polygon.
  BATTEN_INLINE int basis() const { return column_point + 5 * dim(); }
  /// The `degree` knots after the row, which the basis overwrites.
  BATTEN_INLINE int next_knots() const { return basis(); }
  /// `degree` columns: the derivatives of the cumulative basis.
  BATTEN_INLINE int slope() const { return basis() + degree(); }
  /// `degree` columns: their second derivatives.
  BATTEN_INLINE int bend() const { return slope() + degree(); }
  /// `degree` columns: the weights of the legs in `leading`, whose signs alternate and end with a plus.
  BATTEN_INLINE int leading_weights() const { return bend() + degree(); }
  /// `3 * dim` columns, which overwrite the basis: the way from the curve to the row, the velocity and the
  /// acceleration.
  BATTEN_INLINE int motion() const { return basis(); }
  /// The column that holds the multiplier of unknown `k` in the equation of the earlier unknown `pivot`.
  BATTEN_INLINE int multiplier(int pivot, int k) const {
    return leading_weights() + degree() + pivot * (unknowns() - 1) + k - 1;
  }
};

/// True if a penalty on the third derivative takes the place of the gaps' terms. Only a plain cubic has one.
template <class Size>
BATTEN_INLINE bool asks_fairness(const Schedule& schedule) {
  return Size::can_fair && schedule.fairness > 0;
}

/// Sweeps take this many rows at a time through each of several short loops. The processor overlaps the rows of a
/// short loop, which it cannot do with one long one, and the rows stay in the first cache.
inline constexpr int sweep_rows = 8;

}  // namespace batten::kernels::BATTEN_ISA
