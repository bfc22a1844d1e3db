// Small arithmetic on points of any dimension.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>

namespace batten {

inline constexpr double double_epsilon = std::numeric_limits<double>::epsilon();

inline double dot_product(const double* a, const double* b, std::size_t dim) {
  double sum = 0;
  for (std::size_t c = 0; c < dim; ++c) sum += a[c] * b[c];
  return sum;
}

inline double vector_length(const double* a, std::size_t dim) { return std::sqrt(dot_product(a, a, dim)); }

inline double point_distance(const double* a, const double* b, std::size_t dim) {
  double sum = 0;
  for (std::size_t c = 0; c < dim; ++c) sum += (a[c] - b[c]) * (a[c] - b[c]);
  return std::sqrt(sum);
}

/// The squared area of the parallelogram on `a` and `b`: |a x b|^2 in any dimension.
inline double squared_wedge(const double* a, const double* b, std::size_t dim) {
  double sum = 0;
  for (std::size_t i = 0; i < dim; ++i) {
    for (std::size_t j = 0; j < i; ++j) sum += (a[i] * b[j] - a[j] * b[i]) * (a[i] * b[j] - a[j] * b[i]);
  }
  return sum;
}

/// Zero times a value is NaN unless the value is finite. Four sums and no branch make this the quickest way to ask.
inline bool all_finite(std::span<const double> values) {
  double sums[4] = {};
  std::size_t i = 0;
  for (; i + 4 <= values.size(); i += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += 0 * values[i + k];
  }
  double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  for (; i < values.size(); ++i) sum += 0 * values[i];
  return sum == 0;
}

inline double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace batten
