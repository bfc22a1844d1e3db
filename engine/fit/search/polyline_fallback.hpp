#pragma once

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// Solves a segment without a search, by following its polyline. Each vertex gets `degree` control points that lie on
/// the polyline within its allowed error. The curve then passes that near, and between two vertices it stays in the
/// hull of their control points, which hugs their chord.
void follow_polyline(Segment& segment);

/// True if `follow_polyline` needs fewer spans than the segment has, or had in its last search if that failed.
bool polyline_is_better(const Segment& segment);

}  // namespace batten::engine::fit
