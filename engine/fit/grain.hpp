#pragma once

#include <cstddef>

#include "engine/fit/track.hpp"

namespace batten::fitting {

/// How many rows a span gets in the first guess of the knots: about as many as stay near their chord. A search sheds
/// spans slowly where noise hides how little they are needed, so dense data must not start with a knot every few rows.
std::size_t find_grain(const Track& track, Effort effort);

}  // namespace batten::fitting
