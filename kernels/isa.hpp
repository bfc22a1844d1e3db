// Run-time choice of the instruction set. A kernel is declared once with BATTEN_KERNEL, defined once in the namespace
// batten::kernels::BATTEN_ISA, and called as batten::kernels::name(...).
#pragma once

#include <cstddef>

namespace batten::kernels {

enum class Isa { scalar, sse2, avx2, avx512, neon };
inline constexpr std::size_t isa_count = 5;

/// Buffers that kernels read or write as whole vectors start on a multiple of this many bytes.
inline constexpr std::size_t vector_alignment = 64;

const char* isa_name(Isa isa);

/// True if this build holds kernels for `isa` and both the CPU and the operating system can run them.
bool isa_available(Isa isa);

/// The set that the environment variable BATTEN_ISA names, or else the widest one available.
/// Throws std::runtime_error if the variable names an unknown or unavailable set.
Isa active_isa();

/// How many doubles one vector of `isa` holds.
int double_lanes(Isa isa = active_isa());

/// How many floats one vector of `isa` holds.
int float_lanes(Isa isa = active_isa());

template <class Function>
struct Kernel;

/// One function in each of its compiled forms.
template <class Result, class... Arguments>
struct Kernel<Result(Arguments...)> {
  Result (*forms[isa_count])(Arguments...);

  /// The form for one set, which must be available.
  auto on(Isa isa) const { return forms[static_cast<std::size_t>(isa)]; }
  Result operator()(Arguments... arguments) const { return on(active_isa())(arguments...); }
};

}  // namespace batten::kernels

// NOLINTBEGIN(bugprone-macro-parentheses)
#if defined(__x86_64__) && !defined(BATTEN_WITHOUT_SSE2)
#define BATTEN_SSE2_FORM(name) &sse2::name
#else
#define BATTEN_SSE2_FORM(name) nullptr
#endif
#if defined(__x86_64__) && !defined(BATTEN_WITHOUT_AVX2)
#define BATTEN_AVX2_FORM(name) &avx2::name
#else
#define BATTEN_AVX2_FORM(name) nullptr
#endif
#if defined(__x86_64__) && !defined(BATTEN_WITHOUT_AVX512)
#define BATTEN_AVX512_FORM(name) &avx512::name
#else
#define BATTEN_AVX512_FORM(name) nullptr
#endif
#if defined(__aarch64__) && !defined(BATTEN_WITHOUT_NEON)
#define BATTEN_NEON_FORM(name) &neon::name
#else
#define BATTEN_NEON_FORM(name) nullptr
#endif
#define BATTEN_KERNEL_FORMS(name) \
  &scalar::name, BATTEN_SSE2_FORM(name), BATTEN_AVX2_FORM(name), BATTEN_AVX512_FORM(name), BATTEN_NEON_FORM(name)

#define BATTEN_KERNEL_IN(isa, result, name, ...) \
  namespace isa {                                \
  result name(__VA_ARGS__);                      \
  }

/// Declares a kernel. Use it inside the namespace batten::kernels.
#define BATTEN_KERNEL(result, name, ...)              \
  BATTEN_KERNEL_IN(scalar, result, name, __VA_ARGS__) \
  BATTEN_KERNEL_IN(sse2, result, name, __VA_ARGS__)   \
  BATTEN_KERNEL_IN(avx2, result, name, __VA_ARGS__)   \
  BATTEN_KERNEL_IN(avx512, result, name, __VA_ARGS__) \
  BATTEN_KERNEL_IN(neon, result, name, __VA_ARGS__)   \
  inline constexpr Kernel<result(__VA_ARGS__)> name { \
    { BATTEN_KERNEL_FORMS(name) }                     \
  }
// NOLINTEND(bugprone-macro-parentheses)
