// Splits and merges solved segments without changing the curve.
#pragma once

#include <cstddef>
#include <optional>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// Cuts a segment at one of its inner knots, and returns the part after it. A knot between two rows gets a row of its
/// own. Returns nothing, and leaves the segment alone, if the knot is too near a row or an end for that.
std::optional<Segment> split_segment(Segment& segment, std::size_t knot);

/// Appends the segment that follows a smooth tail. Returns the place of their junction among the rows, or 0 if that row
/// existed only for the junction and is gone.
std::size_t merge_segments(Segment& segment, const Segment& next);

/// Moves a segment along the parameter.
void shift_segment(Segment& segment, double offset);

}  // namespace batten::engine::fit
