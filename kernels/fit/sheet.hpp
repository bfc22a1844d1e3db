// Vector access to the planes of a search.
#pragma once

#include "kernels/fit/search.hpp"
#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

/// 1 / x to about four digits, for what only steers the search.
template <class V>
BATTEN_INLINE V rough_inverse(V x) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (V::size == lanes<float>) return _mm512_rcp14_ps(x);
#endif
  return V(1) / x;
}

/// 1 / sqrt(x), as rough.
template <class V>
BATTEN_INLINE V rough_inverse_root(V x) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (V::size == lanes<float>) return _mm512_rsqrt14_ps(x);
#endif
  return V(1) / sqrt(x);
}

/// A run of planes, addressed by row and by the plane's place in the run.
template <class Real>
struct Planes {
  Real* first;
  std::ptrdiff_t stride;

  BATTEN_INLINE Vec<Real> operator()(std::ptrdiff_t row, int plane = 0) const {
    return load(first + plane * stride + row * lanes<Real>);
  }
  BATTEN_INLINE Mask<Real> flag(std::ptrdiff_t row) const { return (*this)(row) > Vec<Real>(0); }
  BATTEN_INLINE void set(std::ptrdiff_t row, Vec<Real> value, int plane = 0) const {
    store(first + plane * stride + row * lanes<Real>, value);
  }
  BATTEN_INLINE void set_flag(std::ptrdiff_t row, Mask<Real> value) const {
    set(row, select(value, Vec<Real>(1), Vec<Real>(0)));
  }
  BATTEN_INLINE void set_where(Mask<Real> where, std::ptrdiff_t row, Vec<Real> value, int plane = 0) const {
    set(row, select(where, value, (*this)(row, plane)), plane);
  }
};

/// The planes of a search by name. It is passed by value, so that stores cannot be taken to alias its pointers.
template <class Real>
struct Sheet {
  const SearchLanes<Real>* in;
  Real* first;
  std::ptrdiff_t stride;
  int rows;

  BATTEN_INLINE explicit Sheet(const SearchLanes<Real>& search)
      : in(&search), first(search.planes), stride(plane_rows(search.rows) * lanes<Real>), rows(search.rows) {}

  BATTEN_INLINE Planes<Real> operator[](int plane) const { return {first + plane * stride, stride}; }

  /// `dim` planes: a right-hand side after elimination, then the control point that substitution makes of it.
  BATTEN_INLINE Planes<Real> control() const { return (*this)[plane_point + 2 * in->shape.dim]; }
  /// `degree` planes: the next knots, until elimination replaces them with its multipliers.
  BATTEN_INLINE Planes<Real> band() const { return (*this)[plane_point + 3 * in->shape.dim]; }
  /// `degree` planes: the sums of basis functions k + 1 to degree, which weigh the legs of the control polygon.
  BATTEN_INLINE Planes<Real> basis() const { return (*this)[plane_point + 3 * in->shape.dim + in->shape.degree]; }
  /// `degree` planes: the derivatives of `basis`.
  BATTEN_INLINE Planes<Real> slope() const { return (*this)[plane_point + 3 * in->shape.dim + 2 * in->shape.degree]; }
};

/// Degree and dimension, known at compile time for the tuned cases. Zero stands for "read it from the shape".
template <int Degree, int Dim>
struct Sizes {
  static constexpr bool general = Degree == 0;
  static constexpr int most_degree = Degree > 0 ? Degree : max_fit_degree;
  static constexpr int most_dim = Dim > 0 ? Dim : max_fit_dim;
  BATTEN_INLINE static int degree(const SearchShape& shape) { return Degree > 0 ? Degree : shape.degree; }
  BATTEN_INLINE static int dim(const SearchShape& shape) { return Dim > 0 ? Dim : shape.dim; }
};

}  // namespace batten::kernels::BATTEN_ISA
