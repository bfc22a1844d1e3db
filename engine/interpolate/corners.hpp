// Where a path of nodes turns sharply.
#pragma once

#include <span>
#include <vector>

#include "batten/interpolate.hpp"
#include "engine/curves/nodes.hpp"

namespace batten::engine::interpolate {

/// Without --corners, a turn of more than this many degrees gets a note. Samples of a smooth shape seldom turn so far:
/// a circle would have fewer than six.
inline constexpr double noted_turn = 60;

/// Two chords make a corner, or without --corners get a note, if the cosine of their angle is below this.
double corner_cosine(const InterpolateOptions& options);

/// Replaces `cuts` with the nodes at which the path has a corner, in rising order. A corner on a repeated point has a
/// cut at every repeat, and one on the seam of a closed path at both of its ends. A kink is always a corner.
void find_cuts(std::span<const Node> nodes, int dim, bool closed, double cosine, std::vector<std::size_t>& cuts);

/// The cosine of the angle between `direction` and the chord from one node to another, times the length of `direction`.
double along_chord(const double* direction, const Node& from, const Node& to, int dim);

}  // namespace batten::engine::interpolate
