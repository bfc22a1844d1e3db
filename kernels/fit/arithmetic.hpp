// Small vector functions for the search.
#pragma once

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

using Floats = Vec<float>;
using Doubles = Vec<double>;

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

BATTEN_INLINE Vec<double> lane_numbers() {
  static constexpr double numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(numbers);
}

/// The lanes that are below `count`, if they are numbered from `first`.
BATTEN_INLINE Mask<double> lanes_below(std::size_t first, std::size_t count) {
  return lane_numbers() < Vec<double>(double(std::ptrdiff_t(count - first)));
}

/// Calls `step(first, real)` for each vector of `count` values. `real` marks the lanes that hold one, and is a constant
/// in all but the last call.
template <class Step>
BATTEN_INLINE void for_vectors(std::size_t count, const Step& step) {
  std::size_t first = 0;
  for (; first + lanes<double> <= count; first += lanes<double>) step(first, Mask<double>(true));
  if (first < count) step(first, lanes_below(first, count));
}

BATTEN_INLINE double sum_of_lanes(Vec<double> vector) {
  double values[lanes<double>], sum = 0;
  store(values, vector);
  for (const double value : values) sum += value;
  return sum;
}

/// Bit k is set if lane k is.
BATTEN_INLINE unsigned lane_bits(Mask<double> mask) {
#if defined(BATTEN_ISA_AVX512)
  return __mmask8(mask);
#elif defined(BATTEN_ISA_AVX2)
  return _mm256_movemask_pd(mask);
#else
  static constexpr double bits[] = {1, 2};
  return unsigned(sum_of_lanes(select(mask, load(bits), Vec<double>(0))));
#endif
}

BATTEN_INLINE int count_lanes(Mask<double> mask) {
  const unsigned bits = lane_bits(mask);
  return lanes<double> > 2 ? __builtin_popcount(bits) : int(bits - bits / 2);
}

BATTEN_INLINE double largest_of_lanes(Vec<double> vector) {
  double values[lanes<double>];
  store(values, vector);
  for (const double value : values) values[0] = value > values[0] ? value : values[0];
  return values[0];
}

/// The largest lane, in every lane.
BATTEN_INLINE Vec<double> spread_largest(Vec<double> vector) {
#if defined(BATTEN_ISA_AVX512)
  vector = greater(vector, Vec<double>(_mm512_permute_pd(vector, 0b01010101)));
  vector = greater(vector, Vec<double>(_mm512_permutex_pd(vector, 0b01001110)));
  return greater(vector, Vec<double>(_mm512_shuffle_f64x2(vector, vector, 0b01001110)));
#elif defined(BATTEN_ISA_AVX2)
  vector = greater(vector, Vec<double>(_mm256_permute_pd(vector, 0b0101)));
  return greater(vector, Vec<double>(_mm256_permute2f128_pd(vector, vector, 1)));
#else
  return Vec<double>(largest_of_lanes(vector));
#endif
}

/// A whole number modulo another.
template <class Real>
BATTEN_INLINE Vec<Real> modulo(Vec<Real> number, int period) {
  using V = Vec<Real>;
  const V quotient = nearest_integer<Real>((number + V(0.5F)) * V(Real(1) / Real(period)) - V(0.5F));
  return number - V(Real(period)) * quotient;
}

}  // namespace batten::kernels::BATTEN_ISA
