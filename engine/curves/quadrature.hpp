// Numerical integration.
#pragma once

#include <functional>
#include <span>

#include "kernels/curves/gauss_node.hpp"

namespace batten {

using kernels::GaussNode;

inline constexpr int max_gauss_nodes = 32;

/// The Gauss-Legendre rule with 1 to max_gauss_nodes nodes. It is exact up to degree 2 count - 1.
std::span<const GaussNode> gauss_rule(int count);

/// The integral of `f` from `start` to `end`. Intervals are halved, worst first, until the estimated error is below
/// `relative_tol` of the result or `absolute_tol`, or a few hundred are in use.
double integrate(const std::function<double(double)>& f, double start, double end, double relative_tol = 1e-11,
                 double absolute_tol = 0);

}  // namespace batten
