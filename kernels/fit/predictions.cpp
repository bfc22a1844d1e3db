#include "kernels/fit/predictions.hpp"

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {

void predict_odd_points(const Predictions& given) {
  using Values = Vec<float>;
  const Predictions in = given;
  for (std::size_t i = 0; i < in.count; i += lanes<float>) {
    const float *even = in.even + i, *odd = in.odd + i;
    const Values at = load(odd), a = at - load(even), b = at - load(even + 1), c = at - load(even + 2),
                 d = at - load(even + 3);
    const Values ab = a - b, ac = a - c, ad = a - d, bc = b - c, bd = b - d, cd = c - d;
    // Lagrange's weights, over one denominator.
    const Values scale = Values(1) / ((ab * cd) * (ac * bd) * (ad * bc));
    const Values first = -(b * c * d) * scale * (bc * bd * cd), third = -(a * b * d) * scale * (ab * ad * bd),
                 fourth = (a * b * c) * scale * (ab * ac * bc);
    Values squared(0);
    for (int k = 0; k < in.dim; ++k) {
      even += in.stride;
      odd += in.stride;
      const Values base = load(even + 1);
      const Values miss =
          mul_add(first, load(even) - base,
                  mul_add(third, load(even + 2) - base, mul_add(fourth, load(even + 3) - base, base - load(odd))));
      squared = mul_add(miss, miss, squared);
    }
    store(in.results + i, sqrt(squared));
    store(in.results + in.stride + i, first);
    store(in.results + 2 * in.stride + i, third);
    store(in.results + 3 * in.stride + i, fourth);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
