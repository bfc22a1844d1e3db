// Moves values between the lanes of vectors, and between single and double precision. xsimd 8 has no such functions
// that cross the halves of a wide vector, so these use the compilers' own vector types.
#pragma once

#include <utility>

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

/// The values at the even and at the odd places of a sequence that fills two vectors.
template <class T>
struct Pairs {
  Vec<T> even, odd;
};

#ifdef BATTEN_ISA_SCALAR

template <class T>
BATTEN_INLINE Pairs<T> load_pairs(const T* from) {
  return {from[0], from[1]};
}
template <class T>
BATTEN_INLINE void store_pairs(T* to, Pairs<T> pairs) {
  to[0] = pairs.even;
  to[1] = pairs.odd;
}
BATTEN_INLINE double load_strided(const double* from, std::ptrdiff_t /*step*/) { return *from; }
BATTEN_INLINE double load_widened(const float* from) { return *from; }
BATTEN_INLINE void store_narrowed(float* to, double value) { *to = float(value); }

#else

/// Lane k takes the value at `place(k)` in `a` followed by `b`.
template <class V, class Place, int... Lanes>
BATTEN_INLINE V shuffled(V a, V b, Place /*place*/, std::integer_sequence<int, Lanes...> /*lanes*/) {
  return __builtin_shufflevector(a.data, b.data, Place{}(Lanes)...);
}

template <class T>
BATTEN_INLINE Pairs<T> load_pairs(const T* from) {
  const Vec<T> a = load(from), b = load(from + lanes<T>);
  constexpr std::make_integer_sequence<int, lanes<T> > all;
  constexpr auto even = [](int k) { return 2 * k; };
  constexpr auto odd = [](int k) { return 2 * k + 1; };
  return {shuffled(a, b, even, all), shuffled(a, b, odd, all)};
}

template <class T>
BATTEN_INLINE void store_pairs(T* to, Pairs<T> pairs) {
  constexpr std::make_integer_sequence<int, lanes<T> > all;
  constexpr auto low = [](int k) { return k / 2 + k % 2 * lanes<T>; };
  constexpr auto high = [](int k) { return (k + lanes<T>) / 2 + k % 2 * lanes<T>; };
  store(to, shuffled(pairs.even, pairs.odd, low, all));
  store(to + lanes<T>, shuffled(pairs.even, pairs.odd, high, all));
}

template <int... Lanes>
BATTEN_INLINE Vec<double> load_strided(const double* from, std::ptrdiff_t step,
                                       std::integer_sequence<int, Lanes...> /*lanes*/) {
  return Vec<double>::register_type{from[Lanes * step]...};
}
BATTEN_INLINE Vec<double> load_strided(const double* from, std::ptrdiff_t step) {
  return load_strided(from, step, std::make_integer_sequence<int, lanes<double> >());
}

/// As many floats as a vector holds doubles.
using HalfFloats [[gnu::vector_size(sizeof(Vec<double>) / 2)]] = float;

BATTEN_INLINE Vec<double> load_widened(const float* from) {
#if defined(BATTEN_ISA_AVX512)  // GCC 12 would convert the two halves apart.
  return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif defined(BATTEN_ISA_AVX2)
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
  HalfFloats values;
  __builtin_memcpy(&values, from, sizeof values);
  return __builtin_convertvector(values, Vec<double>::register_type);
#endif
}

BATTEN_INLINE void store_narrowed(float* to, Vec<double> value) {
  const HalfFloats values = __builtin_convertvector(value.data, HalfFloats);
  __builtin_memcpy(to, &values, sizeof values);
}

#endif

}  // namespace batten::kernels::BATTEN_ISA
