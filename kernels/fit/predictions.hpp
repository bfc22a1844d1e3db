// Predicts each odd point of a sequence by the cubic through the four even points around it, with the points across the
// lanes.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// The tables have columns of `stride` values, which leaves room for a vector past the last. Odd point i lies between
/// the even points i + 1 and i + 2.
struct Predictions {
  int dim;
  std::size_t count;
  std::size_t stride;
  const float* even;  ///< [1 + dim, stride]: the parameter, and then the coordinates.
  const float* odd;   ///< The same.
  /// Out, [4, stride]: the distance from the prediction, which is NaN if a parameter is. Then the weights that the even
  /// points i, i + 2 and i + 3 have in it, as differences from point i + 1.
  float* results;
};

BATTEN_KERNEL(void, predict_odd_points, const Predictions&);

}  // namespace batten::kernels
