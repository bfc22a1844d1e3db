// Splits vertices into the fewest runs that each fit one line or arc, and finds the best places for the cuts.
//
// A part of a run that fits also fits, so making each run as long as it can be gives the fewest. That takes time in
// proportion to the vertices, where a shortest path over all runs (Baran, Lehtinen and Popovic 2010) takes their
// square. Such runs reach into their neighbours, so each cut then moves to where the two sums of squares are least.
#pragma once

#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// Lines and arcs from vertex `first` to vertex `last`. A pinned vertex is always a cut.
std::vector<Segment> split_stretch(const Vertices& vertices, Index first, Index last);

/// The same for a whole curve.
std::vector<Segment> split_curve(const Vertices& vertices);

/// A line for each chord from vertex `first` to vertex `last`.
std::vector<Segment> follow_chords(const Vertices& vertices, Index first, Index last);

/// A corner may lie between two vertices only if each side has this many. Else the chord is more likely a side itself.
inline constexpr Index fewest_beside_gap = 4;
/// The contract lets that corner be this many times the chord's length from it, beyond the tolerance.
inline constexpr double corner_reach = 2;

}  // namespace batten::engine::sketch
