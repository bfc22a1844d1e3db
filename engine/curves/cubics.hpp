// Cubic stand-ins for curves that a file format cannot hold exactly.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "batten/toolkit.hpp"

namespace batten {

/// A point and its first derivative, as [2, dim].
using PathFunction = std::function<std::vector<double>(double t, Side side)>;

/// A clamped cubic with the parameters of `path`, which must be continuous, and smooth between `breaks`. It is made
/// of Hermite spans, halved until five inner points of each lie within `tol`: the error is sampled, not bounded.
Curve follow_with_cubics(const PathFunction& path, std::span<const double> breaks, double tol);

/// The same for a valid curve of any degree, without its radii.
Curve follow_with_cubics(const Curve& curve, double tol);

}  // namespace batten
