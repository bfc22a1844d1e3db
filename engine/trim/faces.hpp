// A surface as CAD systems want it: faces, bounded by edges that are known both in (u, v) and in space.
#pragma once

#include <vector>

#include "batten/splines.hpp"

namespace batten {

/// Two clamped curves with the same parameters and no corners.
struct FaceEdge {
  Curve in_plane;
  Curve in_space;
  bool collapsed = false;  ///< It has no length in space, as at a pole.
};

using FaceLoop = std::vector<FaceEdge>;

/// The outer loop, counter-clockwise, and then the holes, clockwise.
using FaceLoops = std::vector<FaceLoop>;

/// The connected parts of a valid surface. An edge along which u or v is constant is exact; the others follow the
/// surface within `tol`. Throws Error as TrimRegion does.
std::vector<FaceLoops> bounded_faces(const Surface& surface, double tol);

}  // namespace batten
