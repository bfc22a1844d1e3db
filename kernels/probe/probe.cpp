#include "kernels/probe/probe.hpp"

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

CompiledAs compiled_as() { return {Isa::BATTEN_ISA, lanes<double>, lanes<float>}; }

}  // namespace batten::kernels::BATTEN_ISA
