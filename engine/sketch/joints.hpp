// What kind of joint two segments have, and where on the polyline it lies.
#pragma once

#include <span>
#include <vector>

#include "engine/sketch/runs.hpp"

namespace batten::engine::sketch {

/// Marks the joint as smooth if the two could be tangent, as far as their vertices can tell, and gives it a first
/// point.
void classify_joint(const Vertices& vertices, Segment& first, Segment& second);

/// The same for each joint of the segments. Returns the residuals of each.
std::vector<Residuals> classify_joints(const Vertices& vertices, std::span<Segment> segments, bool is_ring);

/// In radians, between the vertices of two neighbours.
double turn_between(const Vertices& vertices, const Segment& first, const Segment& second);

/// Sets the place on the polyline of a joint between two lines or arcs, from its point.
void locate_joint(const Vertices& vertices, Segment& first, Segment& second);

/// The same for an end that has no such neighbour.
void locate_end(const Vertices& vertices, Segment& segment, bool at_tail);

/// The point of the polyline that an end stands for.
inline Vec3 place_of(const Vertices& vertices, const SegmentEnd& end) {
  return mix(vertices.point(end.chord), vertices.point(end.chord + 1), end.share);
}

}  // namespace batten::engine::sketch
