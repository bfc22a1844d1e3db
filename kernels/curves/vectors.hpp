// What the curve kernels share. Only their sources include it.
#pragma once

#include <cstddef>

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA::curves {

using V = Vec<double>;
inline constexpr int lane_count = lanes<double>;

/// An aligned array in lanes, as the vectors that it is.
BATTEN_INLINE V* vectors(double* packed) { return reinterpret_cast<V*>(packed); }
BATTEN_INLINE const V* vectors(const double* packed) { return reinterpret_cast<const V*>(packed); }

BATTEN_INLINE V lerp(V from, V to, V share) { return mul_add(share, to - from, from); }

}  // namespace batten::kernels::BATTEN_ISA::curves
