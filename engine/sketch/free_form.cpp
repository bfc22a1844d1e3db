#include "engine/sketch/free_form.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "engine/sketch/joints.hpp"

namespace batten::engine::sketch {
namespace {

/// A spline is worth about this many segments that are no real lines or arcs.
constexpr double spline_cost = 2.4;
/// In tolerances: a trend that is as likely in a real line or arc as in a piece of a free-form curve.
constexpr double even_trend = 0.035;
/// A corner that turns by this many radians, between sides of this many tolerances, is never inside a spline.
constexpr double firm_turn = 0.5, firm_length = 25;

/// What a segment costs if it stays, beyond its cost in a spline: about the logarithm of the odds that it is no real
/// line or arc. `neighbours` is the mean length of the segments beside it.
double cost_to_keep(const Segment& segment, const Residuals& residuals, double neighbours, double allowed_trend) {
  constexpr double least_cost = -4, most_cost = 1, line_odds = 0.4, sweep_odds = 0.3;
  constexpr double rounding = 2e-3, usual_length_ratio = 1.5;
  if (residuals.freedom >= 2 && residuals.rms < rounding) return least_cost;
  // Noise can hide a trend, and a few vertices can lie on a circle by chance.
  const double trend = std::hypot(residuals.trend, residuals.noise / std::sqrt(double(segment.count())));
  const double by_chance = most_cost - double(residuals.freedom) / 12;
  const double cost = std::clamp(std::max(std::log((trend + rounding) / (even_trend + allowed_trend)), by_chance),
                                 least_cost, most_cost);
  const double sweep = cost < most_cost ? residuals.length * segment.circle.curvature : 0;
  const double length_odds = std::log(std::max(residuals.length / (usual_length_ratio * neighbours), 1.0));
  return cost - (segment.kind == SegmentKind::line ? line_odds + 2 * length_odds : length_odds + sweep * sweep_odds);
}

/// For each segment in turn, whether it goes into a spline. `breaks[k]` forbids a spline to run on into segment k.
std::vector<bool> cheapest_choice(std::span<const double> costs, const std::vector<bool>& breaks, bool is_ring) {
  const std::size_t count = costs.size();
  std::vector<bool> best;
  double least = HUGE_VAL;
  // A ring is solved twice, once for each choice of its last segment.
  for (int last = 0; last <= (is_ring ? 1 : 0); ++last) {
    std::array<double, 2> totals{last == 0 ? 0 : HUGE_VAL, last == 1 ? 0 : HUGE_VAL};
    std::vector<std::array<bool, 2>> came_from_spline(count);
    for (std::size_t k = 0; k < count; ++k) {
      const double opened = totals[0] + spline_cost, continued = totals[1] + (breaks[k] ? spline_cost : 0);
      came_from_spline[k] = {totals[1] < totals[0], continued < opened};
      totals = {std::min(totals[0], totals[1]) + costs[k], std::min(opened, continued)};
    }
    bool state = is_ring ? last == 1 : totals[1] < totals[0];
    double total = totals[state ? 1 : 0];
    std::vector<bool> choice(count);
    for (std::size_t k = count; k-- > 0; state = came_from_spline[k][state ? 1 : 0]) choice[k] = state;
    if (is_ring && std::ranges::count(choice, false) + std::ranges::count(breaks, true) == 0) total += spline_cost;
    if (total < least) least = total, best = std::move(choice);
  }
  return best;
}

/// A shallow arc beside a spline may be a line that reaches into the spline's stretch.
void trim_beside_spline(const Vertices& vertices, Segment& segment, bool at_tail) {
  Segment line = segment;
  line.kind = SegmentKind::line;
  fit_circle(vertices, line);
  trim(vertices, line, at_tail);
  if (keeps_tolerance(vertices, line, Strictness::allows_noise)) {
    segment = std::move(line);
  } else {
    trim(vertices, segment, at_tail);
  }
}

/// True for a side of a polygon, which no smooth curve could follow round its ends.
bool is_facet(const Vertices& vertices, const Segment& segment) {
  constexpr double least_sag = 2;
  if (!vertices.is_polyline || segment.count() > 2) return false;
  const auto sag = [&](Index i) {
    const Vec3 in = vertices.point(i) - vertices.point(i - 1), out = vertices.point(i + 1) - vertices.point(i);
    return std::min(norm(in), norm(out)) * angle(in, out) / 8;
  };
  return std::min(sag(segment.first), sag(segment.last)) > least_sag;
}

/// Settles the joint of a spline and its neighbour, which comes `first` or `second`.
void join_spline(const Vertices& vertices, Segment& first, Segment& second) {
  if (first.tail.is_fixed || (!first.tail.is_shared && !first.tail.is_smooth)) return;
  if (first.is_spline() && second.is_spline()) {
    fix_on_vertex(first.tail, vertices.point(first.last));
    return fix_on_vertex(second.head, vertices.point(first.last));
  }
  const Index shift = renumbering(first, second);
  if (first.is_spline()) {
    trim_beside_spline(vertices, second, false);
    first.last = second.first + shift;
  } else {
    trim_beside_spline(vertices, first, true);
    second.first = first.last - shift;
  }
  first.tail.is_shared = second.head.is_shared = true;
  first.tail.point = second.head.point = vertices.point(first.last);
}

}  // namespace

void replace_free_form(Chain& chain, std::span<const Residuals> residuals, double allowed_trend) {
  const Vertices& vertices = *chain.vertices;
  const std::size_t count = chain.size();
  if (count < 3) return;
  std::vector<double> costs;
  std::vector<bool> breaks;
  for (std::size_t k = 0; k < count; ++k) {
    const Segment &segment = chain.segments[k], *before = chain.before(k), *after = chain.after(k);
    const auto length_of = [&](const Segment* one, const Segment* other) {
      return residuals[(one != nullptr ? one : other) - chain.segments.data()].length;
    };
    costs.push_back(is_facet(vertices, segment)
                        ? 0
                        : cost_to_keep(segment, residuals[k], (length_of(before, after) + length_of(after, before)) / 2,
                                       allowed_trend));
    breaks.push_back(before != nullptr && !segment.head.is_smooth &&
                     std::min(length_of(before, nullptr), residuals[k].length) > firm_length &&
                     turn_between(vertices, *before, segment) > firm_turn);
  }
  const std::vector<bool> is_free_form = cheapest_choice(costs, breaks, vertices.closed);
  const auto runs_on = [&](std::size_t k) {
    return is_free_form[k] && is_free_form[(k + count - 1) % count] && !breaks[k];
  };
  std::size_t start = 0;
  while (vertices.closed && start < count && runs_on(start)) ++start;
  if (start == count) {
    chain.segments = {
        {.kind = SegmentKind::spline, .last = vertices.size(), .head = {true}, .tail = {true}, .replaced = count}};
    return;
  }
  std::vector<Segment> segments;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t k = (start + i) % count;
    Segment& segment = chain.segments[k];
    if (i > 0 && runs_on(k)) {
      segments.back().last = segment.last + renumbering(segments.back(), segment);
      segments.back().tail = segment.tail;
    } else {
      segments.push_back(std::move(segment));
    }
    if (is_free_form[k]) segments.back().kind = SegmentKind::spline, ++segments.back().replaced;
  }
  chain.segments = std::move(segments);
  for (std::size_t k = 0; k + (vertices.closed ? 0 : 1) < chain.size(); ++k) {
    Segment &first = chain.segments[k], &second = chain.segments[(k + 1) % chain.size()];
    if (first.is_spline() || second.is_spline()) join_spline(vertices, first, second);
  }
}

}  // namespace batten::engine::sketch
