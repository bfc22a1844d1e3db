// The vector vocabulary of the kernels, in the namespace of the instruction set being compiled. Only kernel sources
// include it. The scalar set is the same vocabulary on plain numbers, so every kernel is also its own one-lane form.
//
// Kernels call no inline function from outside their namespace, the standard library's included: a copy compiled for
// AVX-512 could be handed by the linker to code that runs on an older CPU.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

#ifndef BATTEN_ISA_SCALAR
// GCC 12 warns falsely about the undefined pass-through operand in its own AVX-512 intrinsics.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#endif

#define BATTEN_INLINE [[gnu::always_inline]] inline

// A loop over degree or dimension. In the tuned cases it must unroll early, or GCC keeps its arrays in memory.
#if defined(BATTEN_GENERAL_SHAPES) || defined(BATTEN_ISA_SCALAR) || defined(BATTEN_SANITIZED)
#define BATTEN_EACH for
#else
#define BATTEN_EACH _Pragma("GCC unroll 16") for
#endif

namespace batten::kernels::BATTEN_ISA {

#ifdef BATTEN_ISA_SCALAR

template <class T>
using Vec = T;
template <class T>
using Mask = bool;
template <class T>
inline constexpr int lanes = 1;

template <class T>
BATTEN_INLINE T load(const T* from) {
  return *from;
}
template <class T>
BATTEN_INLINE void store(T* to, T value) {
  *to = value;
}
template <class T>
BATTEN_INLINE T select(bool mask, T yes, T no) {
  return mask ? yes : no;
}
BATTEN_INLINE bool complement(bool mask) { return !mask; }
BATTEN_INLINE bool any(bool mask) { return mask; }
BATTEN_INLINE bool all(bool mask) { return mask; }
BATTEN_INLINE double sqrt(double x) { return __builtin_sqrt(x); }
BATTEN_INLINE float sqrt(float x) { return __builtin_sqrtf(x); }
BATTEN_INLINE double abs(double x) { return __builtin_fabs(x); }
BATTEN_INLINE float abs(float x) { return __builtin_fabsf(x); }

#else

#if defined(BATTEN_ISA_AVX512)
using Arch = xsimd::avx512dq;
#elif defined(BATTEN_ISA_AVX2)
using Arch = xsimd::fma3<xsimd::avx2>;
#elif defined(BATTEN_ISA_SSE2)
using Arch = xsimd::sse2;
#else
using Arch = xsimd::neon64;
#endif

template <class T>
using Vec = xsimd::batch<T, Arch>;
template <class T>
using Mask = xsimd::batch_bool<T, Arch>;
template <class T>
inline constexpr int lanes = static_cast<int>(Vec<T>::size);

/// Loads and stores take any address. They are fastest on a multiple of `vector_alignment`.
template <class T>
BATTEN_INLINE Vec<T> load(const T* from) {
  return Vec<T>::load_unaligned(from);
}
template <class T>
BATTEN_INLINE void store(T* to, Vec<T> value) {
  value.store_unaligned(to);
}
using xsimd::abs;
using xsimd::all;
using xsimd::any;
using xsimd::select;
using xsimd::sqrt;

/// xsimd 8 takes six instructions for the operator ! on AVX2.
template <class T>
BATTEN_INLINE Mask<T> complement(Mask<T> mask) {
  return ~mask;
}

#endif

/// a * b + c, fused where the instruction set can. xsimd 8 does not fuse on AVX-512, hence the intrinsics.
template <class V>
BATTEN_INLINE V mul_add(V a, V b, V c) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (sizeof(typename V::value_type) == sizeof(double)) {
    return _mm512_fmadd_pd(a, b, c);
  } else {
    return _mm512_fmadd_ps(a, b, c);
  }
#elif defined(BATTEN_ISA_AVX2) || defined(BATTEN_ISA_NEON)
  return xsimd::fma(a, b, c);
#else
  return a * b + c;
#endif
}

/// c - a * b, fused like `mul_add`.
template <class V>
BATTEN_INLINE V neg_mul_add(V a, V b, V c) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (sizeof(typename V::value_type) == sizeof(double)) {
    return _mm512_fnmadd_pd(a, b, c);
  } else {
    return _mm512_fnmadd_ps(a, b, c);
  }
#elif defined(BATTEN_ISA_AVX2)
  return xsimd::fnma(a, b, c);
#else
  return mul_add(-a, b, c);
#endif
}

template <class V>
BATTEN_INLINE V dot(const V* a, const V* b, int dim) {
  V sum = a[0] * b[0];
  BATTEN_EACH (int d = 1; d < dim; ++d) sum = mul_add(a[d], b[d], sum);
  return sum;
}

/// The smaller of two values, and `b` if either is NaN. xsimd's own treats NaN differently from release to release.
template <class V>
BATTEN_INLINE V lesser(V a, V b) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (V::size == lanes<float>) return _mm512_min_ps(a, b);
  if constexpr (V::size == lanes<double>) return _mm512_min_pd(a, b);
#elif defined(BATTEN_ISA_AVX2)
  if constexpr (V::size == lanes<float>) return _mm256_min_ps(a, b);
  if constexpr (V::size == lanes<double>) return _mm256_min_pd(a, b);
#endif
  return select(a < b, a, b);
}

/// The larger of two values, and `b` if either is NaN.
template <class V>
BATTEN_INLINE V greater(V a, V b) {
#if defined(BATTEN_ISA_AVX512)
  if constexpr (V::size == lanes<float>) return _mm512_max_ps(a, b);
  if constexpr (V::size == lanes<double>) return _mm512_max_pd(a, b);
#elif defined(BATTEN_ISA_AVX2)
  if constexpr (V::size == lanes<float>) return _mm256_max_ps(a, b);
  if constexpr (V::size == lanes<double>) return _mm256_max_pd(a, b);
#endif
  return select(a > b, a, b);
}

}  // namespace batten::kernels::BATTEN_ISA
