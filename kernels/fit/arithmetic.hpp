// Small vector functions for the search.
#pragma once

#include "kernels/simd.hpp"

// A loop over degree or dimension. In the tuned cases it must unroll early, or GCC keeps its arrays in memory.
#if defined(BATTEN_GENERAL_SHAPES) || defined(BATTEN_ISA_SCALAR) || defined(BATTEN_SANITIZED)
#define BATTEN_EACH for
#else
#define BATTEN_EACH _Pragma("GCC unroll 12") for
#endif

namespace batten::kernels::BATTEN_ISA {

template <class V>
BATTEN_INLINE V dot(const V* a, const V* b, int dim) {
  V sum = a[0] * b[0];
  BATTEN_EACH (int d = 1; d < dim; ++d) sum = mul_add(a[d], b[d], sum);
  return sum;
}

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

template <class V>
BATTEN_INLINE V rough_eighth_root(V x) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (V::size == lanes<float>) {
    return rough_inverse(rough_inverse_root(rough_inverse_root(rough_inverse_root(x))));
  }
#endif
  return sqrt(sqrt(sqrt(x)));
}

template <class V>
BATTEN_INLINE V clamp(V x, V low, V high) {
  return lesser(greater(x, low), high);
}

template <class Real>
BATTEN_INLINE Vec<Real> nearest_integer(Vec<Real> x) {
  const Vec<Real> shift(Real(sizeof(Real) == 4 ? 0x1.8p23 : 0x1.8p52));
  return (x + shift) - shift;
}

/// The lanes that are below `count`, if they are numbered from `first`.
BATTEN_INLINE Mask<double> lanes_below(std::size_t first, std::size_t count) {
  static constexpr double places[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(places) < Vec<double>(double(std::ptrdiff_t(count - first)));
}

BATTEN_INLINE double sum_of_lanes(Vec<double> vector) {
  double values[lanes<double>], sum = 0;
  store(values, vector);
  for (const double value : values) sum += value;
  return sum;
}

BATTEN_INLINE double largest_of_lanes(Vec<double> vector) {
  double values[lanes<double>];
  store(values, vector);
  for (const double value : values) values[0] = value > values[0] ? value : values[0];
  return values[0];
}

/// A whole number modulo another.
template <class Real>
BATTEN_INLINE Vec<Real> modulo(Vec<Real> number, int period) {
  using V = Vec<Real>;
  const V quotient = nearest_integer<Real>((number + V(0.5F)) * V(Real(1) / Real(period)) - V(0.5F));
  return number - V(Real(period)) * quotient;
}

}  // namespace batten::kernels::BATTEN_ISA
