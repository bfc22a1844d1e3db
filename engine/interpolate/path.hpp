// A run of samples as nodes with parameters.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "batten/interpolate.hpp"
#include "engine/curves/nodes.hpp"

namespace batten::engine::interpolate {

/// Which curves of the batch are closed.
std::vector<std::uint8_t> closed_curves(const SampleBatch& samples, Closed closed);

/// Replaces `nodes` with those of one curve, whose derivatives must be of an order below `degree`. A closed curve ends
/// on its first point. Where the step would be zero, a repeated point counts once; with `keep_kinks`, one that
/// comes with another tangent stays, at the same parameter. Throws Failure.
void read_path(const SampleBatch& samples, std::size_t curve, Params params, bool closed, int degree,
               std::vector<Node>& nodes, bool keep_kinks = false);

/// Makes the first node of a closed path stand for the last too. Throws Failure if their radii differ.
void merge_seam(std::span<Node> nodes);

/// Throws Failure unless a closed path ends with the radius that it starts with.
void expect_closed_radius(std::span<const Node> nodes);

}  // namespace batten::engine::interpolate
