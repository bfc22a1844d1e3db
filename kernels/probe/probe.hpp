#pragma once

#include "kernels/isa.hpp"

namespace batten::kernels {

/// What a kernel was compiled as, so that a test can confirm which form ran.
struct CompiledAs {
  Isa isa;
  int double_lanes;
  int float_lanes;
};

BATTEN_KERNEL(CompiledAs, compiled_as, );

}  // namespace batten::kernels
