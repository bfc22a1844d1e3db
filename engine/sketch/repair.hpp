// What is done about segments that are not proved. The remedies follow in turn, and the last cannot fail:
//
// 1. Pull the segment toward the places that it misses, or hold a corner nearer to its chord.
// 2. Let a doubtful joint be a corner, or a line bend.
// 3. Turn the joints of a few vertices of a polyline into corners.
// 4. Split the segment in two.
// 5. Follow its chords.
#pragma once

#include <utility>
#include <vector>

#include "engine/sketch/certify.hpp"

namespace batten::engine::sketch {

/// Faults by the numbers of their segments, in order.
using Faults = std::vector<std::pair<std::size_t, Fault>>;

/// Applies the next remedy to each line or arc that has a fault. Late rounds go straight to the last one.
void repair(Chain& chain, const Faults& faults, int round);

/// Marks segment k and its neighbours for another fit.
void unsettle(Chain& chain, std::size_t k);

/// Puts a list of segments in the place of each of some others, which are in order.
void replace_segments(Chain& chain, std::vector<std::pair<std::size_t, std::vector<Segment>>> replacements);

}  // namespace batten::engine::sketch
