// Arithmetic on points whose dimension is known only at run time.
#pragma once

#include <cmath>
#include <type_traits>

namespace batten::fitting {

/// Calls `function` with the dimension, as a constant in the tuned cases so that its loops unroll.
template <class Function>
auto with_dim(int dim, Function function) {
  if (dim == 2) return function(std::integral_constant<int, 2>());
  if (dim == 3) return function(std::integral_constant<int, 3>());
  return function(dim);
}

inline double dot(const double* a, const double* b, int dim) {
  double sum = a[0] * b[0];
  for (int d = 1; d < dim; ++d) sum += a[d] * b[d];
  return sum;
}

inline double squared_distance(const double* a, const double* b, int dim) {
  double sum = 0;
  for (int d = 0; d < dim; ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return sum;
}

inline double distance(const double* a, const double* b, int dim) { return std::sqrt(squared_distance(a, b, dim)); }

/// The dot product of the steps from `before` to `at` and from `at` to `after`.
inline double step_product(const double* before, const double* at, const double* after, int dim) {
  double sum = 0;
  for (int d = 0; d < dim; ++d) sum += (at[d] - before[d]) * (after[d] - at[d]);
  return sum;
}

/// The error that the tolerance bounds. A radius is the last coordinate, and its error adds to that of the centre.
inline double error_between(const double* a, const double* b, int dim, bool has_radius) {
  return has_radius ? distance(a, b, dim - 1) + std::abs(a[dim - 1] - b[dim - 1]) : distance(a, b, dim);
}

}  // namespace batten::fitting
