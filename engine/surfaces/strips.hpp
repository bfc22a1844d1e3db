#pragma once

#include <vector>

#include "batten/splines.hpp"

namespace batten {

/// A clamped surface that is closed in u, cut at knots of u: at its creases, and at bends too tight for a fixed
/// quadrature rule. CAD systems integrate over a face with one such rule, and would get the volume wrong by percents.
/// Any other surface is its own only strip.
std::vector<Surface> strips_of(const Surface& surface);

}  // namespace batten
