// B-spline basis functions on a full knot vector.
#pragma once

#include <cstddef>
#include <span>

#include "batten/toolkit.hpp"

namespace batten {

/// The index s of the non-empty span [knots[s], knots[s + 1]] that holds `t`, or of the nearest one if `t` is outside
/// the domain. The basis functions s - degree to s act there.
std::size_t find_span(std::span<const double> knots, int degree, double t, Side side = Side::right);

/// The degree + 1 basis functions of `span` at `t` and their derivatives, as [derivatives + 1, degree + 1].
void basis_functions(std::span<const double> knots, int degree, std::size_t span, double t, int derivatives,
                     double* values);

/// The degree + 1 shares that the control points of `span` have in its blossom at `degree` arguments.
void blossom_shares(std::span<const double> knots, int degree, std::size_t span, const double* arguments,
                    double* shares);

/// The shares that a polynomial's value and first `offsets.size()` derivatives at a parameter have in a control point.
/// Its knots are at `offsets` from that parameter, and the rest of its `degree` knots are on it.
void taylor_shares(std::span<const double> offsets, int degree, double* shares);

/// result[0..width) = the sum of shares[i] times row i of `rows`, which is [count, width].
void combine_rows(const double* shares, std::size_t count, const double* rows, std::size_t width, double* result);

/// n over k.
constexpr double binomial(int n, int k) {
  double result = 1;
  for (int i = 1; i <= k; ++i) result = result * (n - k + i) / i;
  return result;
}

}  // namespace batten
