#pragma once

#include <algorithm>
#include <cstddef>

#include "engine/fit/padded_columns.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {

/// The way to point i from the chord between the points `arm` places before and after it: from the nearest point of
/// the chord, or with `params` from the one at its parameter.
inline VecN sag_at(const PaddedColumns& points, int dim, const double* params, std::size_t i, std::size_t arm) {
  double squared = 0, product = 0;
  for (int d = 0; d < dim; ++d) {
    const double* const start = points[d] + i - arm;
    squared += (start[2 * arm] - *start) * (start[2 * arm] - *start);
    product += (start[2 * arm] - *start) * (start[arm] - *start);
  }
  const double share = params != nullptr ? (params[i] - params[i - arm]) / (params[i + arm] - params[i - arm])
                                         : std::clamp(product / (squared + 1e-30), 0.0, 1.0);
  VecN sag{};
  for (int d = 0; d < dim; ++d)
    sag[d] = points[d][i] - points[d][i - arm] - share * (points[d][i + arm] - points[d][i - arm]);
  return sag;
}

}  // namespace batten::engine::fit
