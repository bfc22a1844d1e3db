// A run of samples as nodes with parameters.
#pragma once

#include <cstdint>
#include <vector>

#include "batten/interpolate.hpp"
#include "engine/curves/nodes.hpp"

namespace batten::engine::interpolate {

/// Which curves of the batch are closed.
std::vector<std::uint8_t> closed_curves(const SampleBatch& samples, Closed closed);

/// Replaces `nodes` with those of one curve, whose derivatives must be of an order below `degree`. A closed curve ends
/// on its first point. Where the step would be zero, a repeated point counts once. Throws Failure.
void read_path(const SampleBatch& samples, std::size_t curve, Params params, bool closed, int degree,
               std::vector<Node>& nodes);

}  // namespace batten::engine::interpolate
