#include "kernels/curves/strain.hpp"

#include "kernels/curves/spline.hpp"
#include "kernels/curves/vectors.hpp"
#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// The squared wedge of the velocity and the acceleration, over the fifth power of the speed.
BATTEN_INLINE V strain_density(const CubicDerivatives& cubic, int dim, V u) {
  V velocity[max_spline_width], acceleration[max_spline_width], squared_speed(0.0), squared_wedge(0.0);
  BATTEN_EACH (int c = 0; c < dim; ++c) {
    const V second(cubic.second[c]), third(cubic.third[c]);
    velocity[c] = mul_add(u, mul_add(u * V(0.5), third, second), V(cubic.first[c]));
    acceleration[c] = mul_add(u, third, second);
    squared_speed = mul_add(velocity[c], velocity[c], squared_speed);
    BATTEN_EACH (int d = 0; d < c; ++d) {
      const V wedge = neg_mul_add(velocity[d], acceleration[c], velocity[c] * acceleration[d]);
      squared_wedge = mul_add(wedge, wedge, squared_wedge);
    }
  }
  return squared_wedge / (squared_speed * squared_speed * sqrt(squared_speed));
}

BATTEN_INLINE double sum_strain_in(int dim, const CubicDerivatives& cubic, const QuadratureNodes& nodes) {
  V sum(0.0);
  for (int i = 0; i < nodes.count; i += lane_count)
    sum = mul_add(load(nodes.weights + i), strain_density(cubic, dim, load(nodes.at + i)), sum);
  return sum_of_lanes(sum);
}

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

double sum_strain(const CubicDerivatives& cubic, const QuadratureNodes& nodes) {
  if (cubic.dim == 2) return curves::sum_strain_in(2, cubic, nodes);
  if (cubic.dim == 3) return curves::sum_strain_in(3, cubic, nodes);
  return curves::sum_strain_in(cubic.dim, cubic, nodes);
}

}  // namespace batten::kernels::BATTEN_ISA
