// Proves that one line or arc keeps the contract on its part of the polyline.
//
// Each vertex gets a stop on the segment, in order. Between two stops that are h apart, an arc leaves its own chord by
// at most h^2 / 8 times its curvature. Where that bound is not enough, the gap is halved.
#pragma once

#include <optional>
#include <vector>

#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// Why a segment is not proved.
struct Fault {
  /// It does not meet its ends, is not tangent where it should be, runs backwards, or crosses a segment.
  bool is_malformed = false;
  double ratio = 0;           ///< The largest of an error to the allowed one.
  Index worst = 0;            ///< The vertex at or before that error.
  std::vector<Vec3> targets;  ///< Points that it would have to pass through to keep the tolerance.
  /// For a corner that is too far from the polyline: the nearest point at which it would not be.
  std::optional<Vec3> head_target, tail_target;
};

/// How far the curve may be from the chord that an end lies on, if that end is a corner which the contract lets lie
/// between two vertices. `other` is the segment that it joins there, or null.
std::optional<double> allowed_at_corner(const Vertices& vertices, const Segment& segment, const SegmentEnd& end,
                                        const Segment* other);

/// True if the segments follow each other without a gap, along the whole polyline.
bool covers_polyline(const Chain& chain);

/// Marks segment k as proved and sets its bounds, or else returns the fault.
std::optional<Fault> certify(Chain& chain, std::size_t k);

}  // namespace batten::engine::sketch
