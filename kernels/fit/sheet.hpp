// Vector access to the planes of a search.
#pragma once

#include "kernels/fit/search.hpp"
#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

/// A run of planes, addressed by row and by the plane's place in the run.
template <class Real>
struct Planes {
  Real* first;
  std::ptrdiff_t stride;

  BATTEN_INLINE Real* at(std::ptrdiff_t row, int plane) const { return first + row * stride + plane * lanes<Real>; }
  BATTEN_INLINE Vec<Real> operator()(std::ptrdiff_t row, int plane = 0) const { return load(at(row, plane)); }
  BATTEN_INLINE Mask<Real> flag(std::ptrdiff_t row) const { return (*this)(row) > Vec<Real>(0); }
  BATTEN_INLINE void set(std::ptrdiff_t row, Vec<Real> value, int plane = 0) const { store(at(row, plane), value); }
  BATTEN_INLINE void set_flag(std::ptrdiff_t row, Mask<Real> value) const {
    set(row, select(value, Vec<Real>(1), Vec<Real>(0)));
  }
  BATTEN_INLINE void set_where(Mask<Real> where, std::ptrdiff_t row, Vec<Real> value, int plane = 0) const {
    set(row, select(where, value, (*this)(row, plane)), plane);
  }
};

/// The planes of a search. It is passed by value, so that stores cannot be taken to alias its pointers.
template <class Real>
struct Sheet {
  const SearchLanes<Real>* in;
  Planes<Real> all;
  int rows;

  BATTEN_INLINE explicit Sheet(const SearchLanes<Real>& search)
      : in(&search), all{search.planes, plane_count(search.shape) * lanes<Real>}, rows(search.rows) {}

  BATTEN_INLINE Planes<Real> operator[](int plane) const { return {all.at(0, plane), all.stride}; }
  BATTEN_INLINE Vec<Real> end_param() const { return all(rows - 1, plane_param); }
};

/// The shape of a search, known at compile time for the tuned cases. Zero stands for "read it at run time".
/// A coupled fit solves for all coordinates in one system, so that it can weigh directions differently.
template <int Degree, int Dim, bool Coupled = false>
struct Sizes {
  static constexpr bool tuned = Degree > 0;
  static constexpr bool coupled = Coupled;
  static constexpr int most_degree = tuned ? Degree : max_fit_degree;
  static constexpr int most_dim = tuned ? Dim : max_fit_dim;
  static constexpr int block = Coupled ? Dim : 1;  ///< The unknowns of one control point.
  static constexpr int most_unknowns = (most_degree + 1) * block;
  using AsCoupled = Sizes<Degree, Dim, tuned>;

  SearchShape shape;

  BATTEN_INLINE int degree() const { return tuned ? Degree : shape.degree; }
  BATTEN_INLINE int dim() const { return tuned ? Dim : shape.dim; }
  BATTEN_INLINE bool has_radius() const { return !tuned && shape.has_radius; }
  /// The right-hand sides of each unknown, and the unknowns of a span.
  BATTEN_INLINE int sides() const { return Coupled ? 1 : dim(); }
  BATTEN_INLINE int unknowns() const { return (degree() + 1) * block; }

  /// `dim` planes: a right-hand side after elimination, then the control point that substitution makes of it.
  BATTEN_INLINE int control() const { return plane_point + 2 * dim(); }
  /// `dim` planes: the curve's direction, shortened where the row should not slide freely.
  BATTEN_INLINE int tangent() const { return plane_point + 3 * dim(); }
  /// `degree` planes: the next knots; then the sums of basis functions k + 1 to degree, which weigh the legs of the
  /// control polygon.
  BATTEN_INLINE int basis() const { return plane_point + 4 * dim(); }
  /// `degree` planes: the derivatives of those sums.
  BATTEN_INLINE int slope() const { return basis() + degree(); }
  /// The plane that holds the multiplier of unknown `k` in the equation of the earlier unknown `pivot`.
  BATTEN_INLINE int multiplier(int pivot, int k) const { return slope() + degree() + pivot * (unknowns() - 1) + k - 1; }
};

/// Sweeps take this many rows at a time through each of several short loops. The processor overlaps the rows of a
/// short loop, which it cannot do with one long one, and the rows stay in the first cache.
inline constexpr int sweep_rows = 8;

}  // namespace batten::kernels::BATTEN_ISA
