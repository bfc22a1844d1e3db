#include "engine/sketch/certify.hpp"

#include <algorithm>

#include "engine/sketch/joints.hpp"
#include "engine/sketch/split.hpp"

namespace batten::engine::sketch {
namespace {

/// A target leaves this share of the allowed error.
constexpr double target_share = 0.93;
/// In radians: two segments are tangent within the first, and make a corner beyond the second.
constexpr double tangent_resolution = 1e-9, least_corner = 1e-3;
/// In tolerances.
constexpr double shortest_segment = 0.05;
constexpr int most_halvings = 5;

/// A point of the polyline, and where the segment passes it.
struct Stop {
  Vec3 point;
  double param;
  Vec3 foot;
  double error = 0;
};

class SegmentProof {
 public:
  SegmentProof(const Vertices& vertices, Segment& segment)
      : vertices_(vertices), segment_(segment), circle_(segment.circle) {}

  std::optional<Fault> run(std::optional<double> at_head, std::optional<double> at_tail, bool starts_curve) {
    const SegmentEnd &head = segment_.head, &tail = segment_.tail;
    segment_.miss = segment_.stray = 0;
    find_params();
    Stop from = end_stop(head, at_head, fault_.head_target);
    if (starts_curve) check_miss(from, head.chord);
    for (Index i = head.chord; i <= tail.chord; ++i) {
      const bool is_last = i == tail.chord;
      const Stop to = is_last ? end_stop(tail, at_tail, fault_.tail_target)
                              : stop_at(vertices_.point(i + 1), params_[i - head.chord]);
      if (!is_last) check_miss(to, i + 1);
      check_gap(from, to, i, std::max(i == head.chord ? at_head : std::nullopt, is_last ? at_tail : std::nullopt));
      from = to;
    }
    if (fault_.ratio <= 1 && !fault_.is_malformed) return std::nullopt;
    return std::move(fault_);
  }

 private:
  /// The feet, put in order with the least largest change.
  void find_params() {
    const Index count = segment_.tail.chord - segment_.head.chord;
    params_.resize(count);
    double near = segment_.head.param;
    for (Index k = 0; k < count; ++k)
      near = params_[k] = circle_.foot(vertices_.point(segment_.head.chord + 1 + k), near);
    if (!std::ranges::is_sorted(params_)) {
      std::vector<double> least_after = params_;
      for (Index k = count - 1; k > 0; --k) least_after[k - 1] = std::min(least_after[k - 1], least_after[k]);
      double most_before = -HUGE_VAL;
      for (Index k = 0; k < count; ++k) {
        most_before = std::max(most_before, params_[k]);
        params_[k] = (most_before + least_after[k]) / 2;
      }
    }
    for (double& param : params_) param = std::clamp(param, segment_.head.param, segment_.tail.param);
  }

  Stop stop_at(Vec3 point, double param) const {
    const Vec3 foot = circle_.at(param);
    return {point, param, foot, norm(foot - point)};
  }

  Stop end_stop(const SegmentEnd& end, std::optional<double> at_corner, std::optional<Vec3>& target) {
    const double allowed = at_corner.value_or(vertices_[end.chord].allowed_stray);
    const Stop stop = stop_at(place_of(vertices_, end), end.param);
    if (stop.error > allowed) aim_corner(end, stop, allowed, target);
    return stop;
  }

  static void aim_corner(const SegmentEnd& end, const Stop& stop, double allowed, std::optional<Vec3>& target) {
    if (!end.is_smooth && !end.is_fixed) target = mix(stop.point, stop.foot, target_share * allowed / stop.error);
  }

  void add_error(const Stop& stop, double error, double allowed, Index vertex) {
    if (error <= allowed) return;
    const double ratio = std::isfinite(error) && allowed > 0 ? error / allowed : HUGE_VAL;
    if (ratio > fault_.ratio) fault_.ratio = ratio, fault_.worst = vertex;
    if (stop.error > target_share * allowed)
      fault_.targets.push_back(mix(stop.point, stop.foot, target_share * allowed / stop.error));
  }

  void check_miss(const Stop& stop, Index vertex) {
    segment_.miss = std::max(segment_.miss, stop.error);
    const double allowed = vertices_[vertex].allowed_miss;
    add_error(stop, stop.error - vertices_.resolution, allowed, vertex);
    if (stop.error <= allowed + vertices_.resolution) return;
    // No move across the segment reaches a vertex that lies beyond its corner.
    if (stop.param == segment_.head.param) aim_corner(segment_.head, stop, allowed, fault_.head_target);
    if (stop.param == segment_.tail.param) aim_corner(segment_.tail, stop, allowed, fault_.tail_target);
  }

  /// A bound on the distance between the arc and the chord, when both run at an even speed. It stays loose below
  /// `enough`. `worst` becomes the farthest point that was seen.
  double bound_gap(const Stop& from, const Stop& to, double enough, Stop& worst, int halvings = 0) const {
    const double width = to.param - from.param,
                 bound = std::max(from.error, to.error) + circle_.curvature * width * width / 8;
    if (bound <= enough || circle_.curvature == 0 || halvings == most_halvings) return bound;
    const Stop middle = stop_at(mix(from.point, to.point, 0.5), from.param + width / 2);
    if (middle.error > worst.error) worst = middle;
    enough = std::max(enough, 1.005 * worst.error);
    return std::max(bound_gap(from, middle, enough, worst, halvings + 1),
                    bound_gap(middle, to, enough, worst, halvings + 1));
  }

  void check_gap(const Stop& from, const Stop& to, Index chord, std::optional<double> at_corner) {
    const double allowed = at_corner.value_or(vertices_[chord].allowed_stray);
    const double plain = std::min(allowed, vertices_[chord].allowed_miss);
    Stop worst = from.error > to.error ? from : to;
    const double bound = bound_gap(from, to, plain, worst);
    segment_.stray = std::max(segment_.stray, bound);
    if (bound <= plain) return;
    // Within the tolerance of its chord, the curve cannot go back by more than twice that. Beyond it, it must go
    // forward.

    const Vec3 along = vertices_.point(chord + 1) - vertices_.point(chord);
    const bool goes_on = at_corner || (circle_.curvature * (to.param - from.param) < full_turn / 2 &&
                                       dot(circle_.moved(from.param).tangent, along) >= 0 &&
                                       dot(circle_.moved(to.param).tangent, along) >= 0);
    add_error(worst, bound - vertices_.resolution, goes_on ? allowed : plain, chord);
  }

  const Vertices& vertices_;
  Segment& segment_;
  const Circle& circle_;
  std::vector<double> params_;
  Fault fault_;
};

Vec3 direction_at(const Segment& segment, const SegmentEnd& end) { return segment.circle.moved(end.param).tangent; }

bool is_well_formed(const Vertices& vertices, const Segment& segment, const Segment* before, const Segment* after) {
  const SegmentEnd &head = segment.head, &tail = segment.tail;
  const auto meets = [&](const SegmentEnd& end) {
    return norm(segment.circle.at(end.param) - end.point) <= vertices.resolution;
  };
  const auto is_tangent = [&](const Segment* first, const Segment* second) {
    return first == nullptr || second == nullptr || first->is_spline() || second->is_spline() ||
           !first->tail.is_smooth ||
           norm(direction_at(*first, first->tail) - direction_at(*second, second->head)) <= tangent_resolution;
  };
  // CAD cannot hold a sliver, so only the polyline's own chords may be as short.
  const double shortest =
      head.is_on_vertex && tail.is_on_vertex && segment.count() == 2 && segment.kind == SegmentKind::line
          ? 0
          : shortest_segment;
  return segment.length() >= shortest && segment.length() * segment.circle.curvature <= full_turn * (1 + 1e-12) &&
         std::pair(head.chord, head.share) <= std::pair(tail.chord, tail.share) && meets(head) && meets(tail) &&
         is_tangent(before, &segment) && is_tangent(&segment, after);
}

}  // namespace

std::optional<double> allowed_at_corner(const Vertices& vertices, const Segment& segment, const SegmentEnd& end,
                                        const Segment* other) {
  const Vertex &from = vertices[end.chord], &to = vertices[end.chord + 1];
  const double plain = std::min(from.allowed_miss, to.allowed_miss);
  if (other == nullptr || vertices.is_polyline || end.is_smooth ||
      std::min(segment.count(), other->count()) < fewest_beside_gap ||
      std::min(norm(end.point - from.point), norm(end.point - to.point)) < shortest_segment)
    return std::nullopt;
  if (!segment.is_spline() && !other->is_spline()) {
    const SegmentEnd& other_end = &end == &segment.head ? other->tail : other->head;
    if (angle(direction_at(segment, end), direction_at(*other, other_end)) < least_corner) return std::nullopt;
  }
  return std::max(from.allowed_stray, plain + std::min(corner_reach * norm(to.point - from.point),
                                                       norm(end.point - place_of(vertices, end))));
}

bool covers_polyline(const Chain& chain) {
  const Vertices& vertices = *chain.vertices;
  Index chords = 0;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const SegmentEnd &tail = chain.segments[k].tail, &next = chain.segments[(k + 1) % chain.size()].head;
    chords += tail.chord - chain.segments[k].head.chord;
    if ((vertices.closed || k + 1 < chain.size()) &&
        (tail.point != next.point || tail.share != next.share || vertices.wrapped(tail.chord - next.chord) != 0))
      return false;
  }
  return vertices.closed ? chords == vertices.size()
                         : chords == vertices.size() - 1 && vertices.wrapped(chain.segments[0].head.chord) == 0;
}

std::optional<Fault> certify(Chain& chain, std::size_t k) {
  const Vertices& vertices = *chain.vertices;
  Segment& segment = chain.segments[k];
  const Segment *before = chain.before(k), *after = chain.after(k);
  if (!is_well_formed(vertices, segment, before, after)) return Fault{true};
  std::optional<Fault> fault = SegmentProof(vertices, segment)
                                   .run(allowed_at_corner(vertices, segment, segment.head, before),
                                        allowed_at_corner(vertices, segment, segment.tail, after), before == nullptr);
  segment.is_proved = !fault;
  return fault;
}

}  // namespace batten::engine::sketch
