// The strain energy of a cubic span. The lanes are the nodes of a quadrature rule.
#pragma once

#include "kernels/isa.hpp"

namespace batten::kernels {

/// A cubic on [0, 1], by its first three derivatives at 0. Each has `dim` coordinates.
struct CubicDerivatives {
  int dim;
  const double* first;
  const double* second;
  const double* third;
};

/// Both arrays go on to a whole number of vectors, with weights of 0.
struct QuadratureNodes {
  int count;
  const double* at;
  const double* weights;
};

/// The weighted sum of the squared curvature times the speed. A cusp on a node makes it infinite or NaN.
BATTEN_KERNEL(double, sum_strain, const CubicDerivatives& cubic, const QuadratureNodes& nodes);

}  // namespace batten::kernels
