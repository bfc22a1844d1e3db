#pragma once

#include <cstdint>
#include <vector>

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// The vertices, in order, where the polyline turns by more than `degrees`. The turn is measured between the nearest
/// vertices that lie a few tolerances away on either side, so that noise makes no corner; of several within that
/// distance only the sharpest counts. Vertex 0 can be a corner of a closed polyline only, and the last vertex never.
std::vector<std::uint32_t> find_corners(const Polyline& polyline, double degrees);

/// True if the turn at a vertex has less than this cosine, both from one chord to the next and as `find_corners`
/// measures it. It is far quicker than that, and needs the polyline's turns.
bool has_corner(const Polyline& polyline, double cosine);

}  // namespace batten::engine::fit
