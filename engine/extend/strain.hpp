#pragma once

#include <span>

#include "engine/curves/nodes.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::extend {

/// Zhang et al.: grows the tail of a polynomial cubic by one span for each node after the first, which is the joint,
/// and gives the nodes their parameters. Throws Failure.
void grow_with_least_strain(Columns columns, std::span<Node> nodes, SplineProblem& tail);

}  // namespace batten::engine::extend
