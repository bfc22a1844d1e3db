// The region that a surface keeps, by its boundary. Both functions throw Error as TrimRegion does.
#pragma once

#include <vector>

#include "batten/splines.hpp"

namespace batten {

/// One connected part of a trimmed surface. It lies to the left of each of its loops.
struct TrimFace {
  TrimLoop outer;               ///< Counter-clockwise in the (u, v) plane.
  std::vector<TrimLoop> holes;  ///< Clockwise.
};

/// The connected parts, with clamped pieces. An island in a hole is a face of its own. A face that reaches the edge of
/// the domain with no loop to bound it gets four lines for its outer loop.
std::vector<TrimFace> trim_faces(const Surface& surface);

/// The loops of all those faces. They keep the same region under either rule.
std::vector<TrimLoop> boundary_loops(const Surface& surface);

}  // namespace batten
