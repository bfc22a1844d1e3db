#include "engine/curves/basis.hpp"

#include <algorithm>

namespace batten {
namespace {

/// One step of the Cox-de Boor recurrence, from degree k - 1 to k. `at` points at the span's left knot.
/// Two divisions make a share exactly 0 or 1 where `t` is a knot.
void raise_basis(const double* at, int k, double t, double* values) {
  double carried = 0;
  for (int i = 0; i < k; ++i) {
    const double left = at[i + 1 - k];
    const double right = at[i + 1];
    const double value = values[i];
    values[i] = carried + value * ((right - t) / (right - left));
    carried = value * ((t - left) / (right - left));
  }
  values[k] = carried;
}

/// The same step for a derivative.
void raise_basis_derivative(const double* at, int k, double* values) {
  double carried = 0;
  for (int i = 0; i < k; ++i) {
    const double slope = k * values[i] / (at[i + 1] - at[i + 1 - k]);
    values[i] = carried - slope;
    carried = slope;
  }
  values[k] = carried;
}

}  // namespace

std::size_t find_span(std::span<const double> knots, int degree, double t, Side side) {
  const auto first = knots.begin() + degree;
  const auto last = knots.end() - degree - 1;
  const bool from_left = t >= *last || (side == Side::left && t > *first);
  const auto after = from_left ? std::lower_bound(first + 1, last, std::min(t, *last))
                               : std::upper_bound(first + 1, last, std::max(t, *first));
  return static_cast<std::size_t>(after - knots.begin()) - 1;
}

void basis_functions(std::span<const double> knots, int degree, std::size_t span, double t, int derivatives,
                     double* values) {
  const double* at = knots.data() + span;
  const int width = degree + 1;
  std::fill_n(values, (derivatives + 1) * width, 0.0);
  values[0] = 1;
  for (int k = 1; k <= degree; ++k) {
    // Derivative r branches off the basis of degree - r.
    if (const int order = degree - k + 1; order <= derivatives) {
      double* row = values + order * width;
      std::copy_n(values, k, row);
      for (int step = k; step <= degree; ++step) raise_basis_derivative(at, step, row);
    }
    raise_basis(at, k, t, values);
  }
}

void blossom_shares(std::span<const double> knots, int degree, std::size_t span, const double* arguments,
                    double* shares) {
  shares[0] = 1;
  for (int k = 1; k <= degree; ++k) raise_basis(knots.data() + span, k, arguments[k - 1], shares);
}

void taylor_shares(std::span<const double> offsets, int degree, double* shares) {
  shares[0] = 1;
  for (std::size_t j = 0; j < offsets.size(); ++j) {
    shares[j + 1] = 0;
    for (std::size_t k = j + 1; k > 0; --k) shares[k] += offsets[j] * shares[k - 1];
  }
  double falling = 1;
  for (std::size_t k = 1; k <= offsets.size(); ++k) shares[k] /= falling *= degree + 1 - int(k);
}

void combine_rows(const double* shares, std::size_t count, const double* rows, std::size_t width, double* result) {
  std::fill_n(result, width, 0.0);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t c = 0; c < width; ++c) result[c] += shares[i] * rows[i * width + c];
  }
}

}  // namespace batten
