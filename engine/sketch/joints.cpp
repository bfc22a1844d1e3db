#include "engine/sketch/joints.hpp"

#include <algorithm>

#include "engine/geometry/vectors.hpp"

namespace batten::engine::sketch {
namespace {

/// In radians. However little the vertices tell, a larger turn is a corner.
constexpr double sharpest_smooth_turn = 0.6;

/// How far the true shape may be from a fit at its end, and how far its direction may be.
struct Doubt {
  double position;
  double direction;
};

/// The factors are those of Legendre polynomials at their ends, times about five deviations.
Doubt doubt_of(const Vertices& vertices, const Segment& segment, const Residuals& residuals, double noise) {
  const double position = 3 * residuals.trend + 15 * noise / std::sqrt(double(segment.count())) + 0.03 +
                          0.3 / double(1 + residuals.freedom);
  const double length = std::max(residuals.length, 1e-6);
  Doubt doubt{position, (segment.kind == SegmentKind::arc ? 12 : 4) * (position + 4 * residuals.trend) / length};
  // Between sparse samples, the shape is known only as well as their chords give it.
  if (vertices[segment.first].may_bulge && residuals.freedom < 3)
    doubt.direction += segment.circle.curvature * length / double(segment.count());
  return doubt;
}

/// The circles of two neighbours, with their origins at the cut.
std::pair<Circle, Circle> circles_at_cut(const Vertices& vertices, const Segment& first, const Segment& second) {
  const Vec3 cut = mix(vertices.point(first.last), vertices.point(second.first), 0.5);
  return {first.circle.moved(first.circle.foot(cut)), second.circle.moved(second.circle.foot(cut))};
}

/// How far two neighbours are from tangent, over how far their vertices allow them to be. The cut is seldom just where
/// two circles touch, so this also looks where they run parallel, for a gap that is small.
double kink_ratio(const Vertices& vertices, const Segment& first, const Residuals& of_first, const Segment& second,
                  const Residuals& of_second) {
  if (first.kind == SegmentKind::line && second.kind == SegmentKind::line) return HUGE_VAL;
  const auto [a, b] = circles_at_cut(vertices, first, second);
  const double noise = first.count() > second.count() ? of_first.noise : of_second.noise;
  const Doubt before = doubt_of(vertices, first, of_first, noise), after = doubt_of(vertices, second, of_second, noise);
  const double direction = before.direction + after.direction;
  const Vec3 kink = b.tangent - a.tangent, bend = b.curvature * b.normal - a.curvature * a.normal;
  if (norm(kink) > sharpest_smooth_turn) return HUGE_VAL;
  if (first.tail.is_fixed || !(dot(bend, bend) > 0)) return norm(kink) / direction;
  const double shift = std::clamp(-dot(kink, bend) / dot(bend, bend), -of_first.length / 2, of_second.length / 2);
  const Circle there = a.moved(shift), other = b.moved(b.foot(there.origin));
  return std::min(norm(kink) / direction,
                  std::max(norm(other.tangent - there.tangent) / direction,
                           norm(other.origin - there.origin) / (before.position + after.position)));
}

void set_joint(const Vertices& vertices, Segment& first, Segment& second, double kink_ratio) {
  constexpr double doubtful_ratio = 0.5;
  const bool is_smooth = first.tail.is_smooth = second.head.is_smooth = kink_ratio <= 1;
  first.tail.may_be_corner = second.head.may_be_corner = is_smooth && kink_ratio > doubtful_ratio;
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
  set_joint(
      vertices, first, second,
      kink_ratio(vertices, first, measure_residuals(vertices, first), second, measure_residuals(vertices, second)));
}

std::vector<Residuals> classify_joints(const Vertices& vertices, std::span<Segment> segments, bool is_ring) {
  const std::size_t count = segments.size();
  std::vector<Residuals> residuals;
  residuals.reserve(count);
  for (const Segment& segment : segments) residuals.push_back(measure_residuals(vertices, segment));
  for (std::size_t k = 0; k + (is_ring ? 0 : 1) < count; ++k) {
    const std::size_t next = (k + 1) % count;
    set_joint(vertices, segments[k], segments[next],
              kink_ratio(vertices, segments[k], residuals[k], segments[next], residuals[next]));
  }
  return residuals;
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
