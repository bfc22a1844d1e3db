// A sketch while it is being made: a chain of segments, each fitted to a run of vertices.
#pragma once

#include <utility>
#include <vector>

#include "batten/splines.hpp"
#include "engine/sketch/vertices.hpp"

namespace batten::engine::sketch {

/// One end of a segment. Two that meet make a joint, and agree in all but `param` and the numbering of `chord`.
struct SegmentEnd {
  bool is_smooth = false;      ///< The neighbour is tangent here.
  bool may_be_corner = false;  ///< That was a near thing.
  bool is_shared = true;       ///< The neighbour is fitted to the segment's outermost vertex too.
  bool is_fixed = false;       ///< `point` is given.
  bool is_on_vertex = false;   ///< It is given as the outermost vertex.
  Vec3 point;
  double param = 0;  ///< On the segment's circle.
  /// The place on the polyline that it stands for: a share of the chord after a vertex.
  Index chord = 0;
  double share = 0;
};

struct Segment {
  SegmentKind kind = SegmentKind::line;
  Index first = 0;
  Index last = 0;
  SegmentEnd head;
  SegmentEnd tail;
  Circle circle;
  Sums sums;  ///< Of its vertices, and of any pulls.

  int pulls = 0;           ///< How often it was pulled toward the places that it missed.
  bool is_proved = false;  ///< Then the next two are bounds, in tolerances.
  double miss = 0;
  double stray = 0;

  Curve spline;              ///< Empty until it is fitted.
  double tightening = 1;     ///< The share of the tolerance that the spline is fitted to.
  std::size_t replaced = 0;  ///< The lines and arcs that the spline stands in for.

  Index count() const { return last - first + 1; }
  bool is_spline() const { return kind == SegmentKind::spline; }
  double length() const { return tail.param - head.param; }
};

struct Chain {
  const Vertices* vertices;
  std::vector<Segment> segments;

  std::size_t size() const { return segments.size(); }
  bool is_circle() const { return vertices->closed && size() == 1 && !segments[0].is_spline(); }

  /// The neighbours of segment k, or null.
  Segment* after(std::size_t k) { return k + 1 < size() ? &segments[k + 1] : is_ring() ? segments.data() : nullptr; }
  Segment* before(std::size_t k) { return k > 0 ? &segments[k - 1] : is_ring() ? &segments.back() : nullptr; }
  bool is_ring() const { return vertices->closed && size() > 1; }
};

/// What to add to an index of `second` to number it on from `first`, which it follows.
inline Index renumbering(const Segment& first, const Segment& second) {
  return first.last + (first.tail.is_shared ? 0 : 1) - second.first;
}

/// These move an end of the segment's run of vertices, and keep its sums.
inline void set_last(const Vertices& vertices, Segment& segment, Index last) {
  vertices.move_last(segment.sums, std::exchange(segment.last, last), last);
}
inline void set_first(const Vertices& vertices, Segment& segment, Index first) {
  vertices.move_first(segment.sums, std::exchange(segment.first, first), first);
}

inline void fix_on_vertex(SegmentEnd& end, Vec3 point) {
  end.is_shared = end.is_fixed = end.is_on_vertex = true;
  end.point = point;
}

}  // namespace batten::engine::sketch
