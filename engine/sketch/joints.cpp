#include "engine/sketch/joints.hpp"

#include <algorithm>

#include "engine/geometry/vectors.hpp"
#include "engine/sketch/split.hpp"

namespace batten::engine::sketch {
namespace {

/// In radians. However little the vertices tell, a larger turn is a corner.
constexpr double sharpest_smooth_turn = 0.6;

/// How far the true shape may be from a fit at its end, and how far its direction may be.
struct Doubt {
  double position;
  double direction;
};

/// The most that an arc leaves its chords by, if they were equally long.
double mean_sag(const Segment& segment, const Residuals& residuals) {
  const double chord = residuals.length / double(segment.count() - 1);
  return segment.circle.curvature * chord * chord / 8;
}

/// The factors are those of Legendre polynomials at their ends, times about three deviations.
Doubt doubt_of(const Vertices& vertices, const Segment& segment, const Residuals& residuals) {
  const double position = 3 * residuals.trend + 8 * residuals.noise / std::sqrt(double(segment.count())) + 0.03 +
                          0.3 / double(1 + residuals.freedom);
  const double length = std::max(residuals.length, 1e-6);
  Doubt doubt{position, (segment.kind == SegmentKind::arc ? 12 : 4) * position / length};
  // Between sparse samples, the shape is known only as well as their chords give it.
  if (!vertices.is_polyline && residuals.freedom < 3)
    doubt.direction += segment.circle.curvature * length / double(segment.count());
  return doubt;
}

/// The circles of two neighbours, with their origins at the cut.
std::pair<Circle, Circle> circles_at_cut(const Vertices& vertices, const Segment& first, const Segment& second) {
  const Vec3 cut = mix(vertices.point(first.last), vertices.point(second.first), 0.5);
  return {first.circle.moved(first.circle.foot(cut)), second.circle.moved(second.circle.foot(cut))};
}

/// The cut is seldom just where two circles touch. So this also looks where they run parallel, for a gap that is small.
bool could_be_tangent(const Vertices& vertices, const Segment& first, const Residuals& of_first, const Segment& second,
                      const Residuals& of_second) {
  if (first.kind == SegmentKind::line && second.kind == SegmentKind::line) return false;
  const auto [a, b] = circles_at_cut(vertices, first, second);
  const Doubt before = doubt_of(vertices, first, of_first), after = doubt_of(vertices, second, of_second);
  const Vec3 kink = b.tangent - a.tangent, bend = b.curvature * b.normal - a.curvature * a.normal;
  if (norm(kink) > sharpest_smooth_turn) return false;
  if (norm(kink) <= before.direction + after.direction) return true;
  if (first.tail.is_fixed || !(dot(bend, bend) > 0)) return false;
  const double shift = std::clamp(-dot(kink, bend) / dot(bend, bend), -of_first.length / 2, of_second.length / 2);
  const Circle there = a.moved(shift), other = b.moved(b.foot(there.origin));
  return norm(other.tangent - there.tangent) <= before.direction + after.direction &&
         norm(other.origin - there.origin) <= before.position + after.position;
}

void set_joint(const Vertices& vertices, Segment& first, Segment& second, bool is_smooth) {
  first.tail.is_smooth = second.head.is_smooth = is_smooth;
  if (first.tail.is_fixed) return;
  first.tail.point = second.head.point = first.tail.is_shared || is_smooth
                                             ? mix(vertices.point(first.last), vertices.point(second.first), 0.5)
                                             : meeting_point(vertices, first, second);
}

/// The squared distance from a segment, for a point near one of its ends.
double distance_near_end(const Circle& at_end, Vec3 point, double outward) {
  const Vec3 way = point - at_end.origin;
  const bool is_near = at_end.curvature * norm(way) < 1;
  return is_near && outward * dot(way, at_end.tangent) > 0 ? dot(way, way) : at_end.offset(point).squared();
}

void set_place(const Vertices& vertices, SegmentEnd& end, Index chord) {
  const Vec3 start = vertices.point(chord), along = vertices.point(chord + 1) - start;
  end.chord = chord;
  end.share = nearest_share(dot(end.point - start, along), dot(along, along));
}

}  // namespace

void classify_joint(const Vertices& vertices, Segment& first, Segment& second) {
  set_joint(vertices, first, second,
            could_be_tangent(vertices, first, measure_residuals(vertices, first), second,
                             measure_residuals(vertices, second)));
}

std::vector<Residuals> classify_joints(const Vertices& vertices, std::vector<Segment>& segments, bool is_ring) {
  const std::size_t count = segments.size();
  std::vector<Residuals> residuals;
  residuals.reserve(count);
  for (const Segment& segment : segments) residuals.push_back(measure_residuals(vertices, segment));
  for (std::size_t k = 0; k + (is_ring ? 0 : 1) < count; ++k) {
    const std::size_t next = (k + 1) % count;
    set_joint(vertices, segments[k], segments[next],
              could_be_tangent(vertices, segments[k], residuals[k], segments[next], residuals[next]));
  }
  const auto is_guess = [&](std::size_t k) {
    const Segment& segment = segments[k];
    return count > 1 && segment.count() == 3 && !segment.head.is_smooth && !segment.tail.is_smooth &&
           mean_sag(segment, residuals[k]) > 1;
  };
  std::vector<Segment> result;
  std::vector<Residuals> of_result;
  result.reserve(count);
  for (std::size_t k = 0; k < count; ++k) {
    if (!is_guess(k)) {
      result.push_back(std::move(segments[k]));
      of_result.push_back(residuals[k]);
      continue;
    }
    std::vector<Segment> lines = follow_chords(vertices, segments[k].first, segments[k].last);
    lines[0].head = segments[k].head;
    lines[1].tail = segments[k].tail;
    for (Segment& line : lines) {
      of_result.push_back(measure_residuals(vertices, line));
      result.push_back(std::move(line));
    }
  }
  segments = std::move(result);
  return of_result;
}

double turn_between(const Vertices& vertices, const Segment& first, const Segment& second) {
  const auto [a, b] = circles_at_cut(vertices, first, second);
  return angle(a.tangent, b.tangent);
}

/// Gives each vertex to the nearer segment, as far as their order allows.
void locate_joint(const Vertices& vertices, Segment& first, Segment& second) {
  const Index shift = renumbering(first, second);
  if (first.tail.is_on_vertex) {
    first.tail.chord = first.last;
    first.tail.share = 0;
  } else {
    // Noise cannot make up for a sum of squares that is this much above the least.
    constexpr double hopeless = 8;
    const Circle a = first.circle.moved(first.tail.param), b = second.circle.moved(second.head.param);
    const auto preference = [&](Index i) {
      return distance_near_end(b, vertices.point(i), -1) - distance_near_end(a, vertices.point(i), 1);
    };
    const Index start = std::min(first.last, second.last + shift - 1);
    Index best = start;
    double least = 0, cost = 0;
    for (Index i = start + 1; i < second.last + shift && cost < least + hopeless; ++i) {
      cost -= preference(i);
      if (cost < least) least = cost, best = i;
    }
    cost = 0;
    for (Index i = start; i > first.first && cost < least + hopeless; --i) {
      cost += preference(i);
      if (cost < least) least = cost, best = i - 1;
    }
    set_place(vertices, first.tail, best);
  }
  second.head.chord = first.tail.chord - shift;
  second.head.share = first.tail.share;
}

void locate_end(const Vertices& vertices, Segment& segment, bool at_tail) {
  SegmentEnd& end = at_tail ? segment.tail : segment.head;
  if (!end.is_shared) return set_place(vertices, end, at_tail ? segment.last : segment.first - 1);
  end.chord = at_tail ? segment.last : segment.first;
  end.share = 0;
}

}  // namespace batten::engine::sketch
