// The segments of a sketch as one rational B-spline.
#pragma once

#include <vector>

#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// The segments that cross themselves or another in the plane, in order. All must be proved.
std::vector<std::size_t> crossing_segments(const Chain& chain, const fit::Plane& plane);

struct Sketch {
  Curve curve;  ///< In the user's coordinates. Its parameter runs from 0 to 1, and each segment's share is about that
                ///< of its length.
  std::vector<SegmentKind> kinds;
  std::vector<double> params;  ///< Where each segment starts and ends.
  bool is_circle = false;
  double max_error = NAN;
  double max_bulge = NAN;
};

/// The degree is the least that holds the segments.
Sketch assemble(const Chain& chain);

}  // namespace batten::engine::sketch
