#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace batten::engine::preview {

/// About `wanted` parameters at which to draw a spline, and at most twice as many. If there is room they include every
/// knot, and the place just before each knot at which the spline may have a corner.
std::vector<double> stations(std::span<const double> knots, int degree, std::size_t wanted);

}  // namespace batten::engine::preview
