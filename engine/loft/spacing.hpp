#pragma once

#include "engine/loft/stack.hpp"
#include "engine/surface_fit/sites.hpp"

namespace batten::engine::loft {

/// The v of each section, from the mean distances between neighbours. Throws Error if two are the same.
surface_fit::Sites sites_across(const Stack& stack, const std::vector<double>& distances);

}  // namespace batten::engine::loft
