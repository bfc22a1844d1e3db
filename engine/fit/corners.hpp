#pragma once

#include <cstdint>
#include <vector>

#include "engine/fit/track.hpp"

namespace batten::fitting {

/// The vertices, in order, where the track turns by more than `degrees`. The turn is measured between the nearest
/// vertices that lie a few tolerances away on either side, so that noise makes no corner; of several within that
/// distance only the sharpest counts. Vertex 0 can be a corner of a closed track only, and the last vertex never.
std::vector<std::uint32_t> find_corners(const Track& track, double degrees);

}  // namespace batten::fitting
