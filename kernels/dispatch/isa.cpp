#include "kernels/isa.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/probe/probe.hpp"

namespace batten::kernels {
namespace {

constexpr Isa widest_first[] = {Isa::avx512, Isa::avx2, Isa::sse2, Isa::neon, Isa::scalar};

Isa choose_isa() {
  const char* variable = std::getenv("BATTEN_ISA");
  const std::string forced = variable != nullptr ? variable : "";
  for (const Isa isa : widest_first) {
    if (!forced.empty() && forced != isa_name(isa)) continue;
    if (isa_available(isa)) return isa;
    if (!forced.empty()) throw std::runtime_error("BATTEN_ISA=" + forced + ": this CPU lacks that instruction set");
  }
  throw std::runtime_error("BATTEN_ISA=" + forced + ": expected avx512, avx2, sse2, neon or scalar");
}

}  // namespace

const char* isa_name(Isa isa) {
  constexpr const char* names[isa_count] = {"scalar", "sse2", "avx2", "avx512", "neon"};
  return names[static_cast<std::size_t>(isa)];
}

// xsimd's own detection misreads AVX on AMD and ignores the operating system in old releases, so ask the compiler.
bool isa_available(Isa isa) {
  if (compiled_as.on(isa) == nullptr) return false;
#if defined(__x86_64__)
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == Isa::sse2) return true;
  if (isa == Isa::avx2) return has_avx2;
  if (isa == Isa::avx512) {
    return has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl");
  }
#elif defined(__aarch64__)
  if (isa == Isa::neon) return true;
#endif
  return isa == Isa::scalar;
}

Isa active_isa() {
  static const Isa isa = choose_isa();
  return isa;
}

int double_lanes(Isa isa) {
  constexpr int lanes[isa_count] = {1, 2, 4, 8, 2};
  return lanes[static_cast<std::size_t>(isa)];
}

int float_lanes(Isa isa) { return isa == Isa::scalar ? 1 : 2 * double_lanes(isa); }

}  // namespace batten::kernels
