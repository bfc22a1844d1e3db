// The checks of how a curve runs among its samples.
#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/verify/checks.hpp"
#include "engine/verify/passage.hpp"

namespace batten::engine::verify {
namespace {

/// The length of the control polygons of the spans, which is no less than the curve's.
double polygon_length(const Subject& subject, const Path& path) {
  double length = 0;
  for (std::size_t span = 0; span < path.spans(); ++span) {
    const Arc arc = path.arc(span);
    for (int k = 0; k < arc.degree(); ++k) length += subject.space.separation(arc.point(k), arc.point(k + 1));
  }
  return length;
}

/// The length of a fine polyline on the curve, which is no more than the curve's.
double inscribed_length(const Subject& subject, const Path& path) {
  constexpr int steps = 32;
  double length = 0;
  Point last = path.point({});
  for (std::size_t span = 0; span < path.spans(); ++span) {
    for (int step = 1; step <= steps; ++step) {
      const Point point = path.point({span, static_cast<double>(step) / steps});
      length += subject.space.separation(std::exchange(last, point), point);
    }
  }
  return length;
}

/// Loops and wiggles that are each too small to see still add length.
Verdict check_length(const Subject& subject, const Path& path) {
  double polyline = 0;
  for (std::size_t i = 0; i < subject.chords(); ++i) polyline += subject.chord(i).length();
  // A corner between two samples is at most twice their chord's length from it, so the way round it is at most five.
  const double allowed = (subject.allows_corners_between && !subject.corners.empty() ? 5 : 1.2) * polyline +
                         4 * subject.tol * double(1 + subject.corners.size());
  if (polygon_length(subject, path) <= allowed) return {};
  const double length = inscribed_length(subject, path);
  if (length <= allowed) return {};
  return {Breach::stray, fmt::format("it meanders: it is {:.3g} times as long as its polyline", length / polyline)};
}

/// One Gauss-Newton step from `at` towards the point of the curve that is nearest to `target`.
Position step_towards(const Subject& subject, const Path& path, Position at, const Point& target) {
  const bool forwards = at.share < 0.5;
  const Arc arc = forwards ? path.arc(at.span, at.share) : path.arc(at.span, 0, at.share);
  const int here = forwards ? 0 : arc.degree();
  const int next = forwards ? 1 : here - 1;
  const Chord tangent(subject.space, arc.point(here), arc.point(next));
  const double speed = arc.degree() * tangent.length() * arc.weight(next) / arc.weight(here) / (arc.to() - arc.from());
  if (!(speed > 0)) return at;
  const double share = at.share + (forwards ? 1 : -1) * tangent.along(target) / speed;
  if (share > 1 && at.share == 1 && (subject.closed || at.span + 1 < path.spans())) return {at.span + 1, 0};
  if (share < 0 && at.share == 0 && (subject.closed || at.span > 0))
    return {at.span + path.spans() * subject.closed - 1, 1};
  return {at.span, std::clamp(share, 0.0, 1.0)};
}

/// The least distance to `target` on a descent from `at`, which stops early once that is at most `enough`.
double descend(const Subject& subject, const Path& path, Position at, const Point& target, double enough) {
  constexpr int most_steps = 12;
  double miss = subject.space.distance(path.point(at), target);
  for (int step = 0; step < most_steps && miss > enough; ++step) {
    at = step_towards(subject, path, at, target);
    miss = std::min(miss, subject.space.distance(path.point(at), target));
  }
  return miss;
}

/// The same, but it also finds the nearer passes that follow a tight turn, by bisection on the distance.
double measure_miss(const Subject& subject, const Path& path, Position at, const Point& target, double enough) {
  constexpr std::size_t spans_ahead = 32;
  const std::size_t end_span = subject.closed ? at.span + spans_ahead : std::min(at.span + spans_ahead, path.spans());
  double miss = descend(subject, path, at, target, enough);
  for (double beyond = enough, share = 1; miss - beyond > 8 * subject.slack; share = 0.5) {
    const double within = beyond + share * (miss - beyond - 4 * subject.slack);
    if (const std::optional<Position> visit = next_visit(subject, path, target, within, at, end_span)) {
      miss = std::min(descend(subject, path, *visit, target, enough), within + subject.slack);
    } else {
      beyond = within;
    }
  }
  return miss;
}

/// The stops lie on the rim of the tolerance, so each sample that could be the worst looks for a nearer place.
double worst_miss(const Subject& subject, const Path& path, const std::vector<Position>& stops) {
  double worst = 0;
  for (std::size_t i = 0; i < subject.count; ++i) {
    worst = std::max(worst, measure_miss(subject, path, stops[i], subject.sample(i), worst));
  }
  return worst;
}

Verdict missed_pin(std::size_t sample) {
  return {Breach::miss, fmt::format("it does not pass through the pinned sample {}", sample)};
}

/// A pin is mostly met just after its stop, so the search starts there, and goes round the whole curve if it must.
Verdict check_pins(Subject subject, const Curve& curve, const std::vector<Position>& stops) {
  subject.space.has_radius = false;  // A disk is pinned by its centre.
  const Path path(curve, subject.space);
  for (std::size_t i = 0; i < subject.count; ++i) {
    if (!subject.is_pinned(i)) continue;
    const std::size_t span = stops[i].span;
    if (!next_visit(subject, path, subject.sample(i), subject.exactness(), {span, 0}, span + path.spans()))
      return missed_pin(i);
  }
  return {};
}

Verdict explain_unmet(const Subject& subject, const Path& path, const Passage& passage) {
  const std::size_t unmet = passage.unmet, sample = unmet % subject.count;
  if (passage.retreat > 0) {
    return {Breach::stray, fmt::format("it loops or doubles back by {:.3g} after sample {}",
                                       subject.in_user_units(passage.retreat), unmet - 1)};
  }
  if (unmet > 0 && next_visit(subject, path, subject.sample(sample), subject.tol, {}, path.spans())) {
    return {Breach::stray,
            fmt::format("it strays between samples {} and {}, or meets them out of order", unmet - 1, sample)};
  }
  return {Breach::miss,
          fmt::format("it misses sample {} by more than {:.6g}", sample, subject.in_user_units(subject.tol))};
}

}  // namespace

Verdict check_distances(const Subject& subject, const Curve& curve, const Path& path) {
  const Passage passage = find_passage(subject, path);
  if (passage.stops.empty()) return explain_unmet(subject, path, passage);
  Verdict verdict = check_length(subject, path);
  if (verdict.holds() && subject.pinned != nullptr) verdict = check_pins(subject, curve, passage.stops);
  if (verdict.holds()) verdict.max_error = subject.in_user_units(worst_miss(subject, path, passage.stops));
  return verdict;
}

Verdict check_at_params(const Subject& subject, const Curve& curve, const Path& path) {
  const Interval range = domain(curve);
  const double margin = 8 * std::numeric_limits<double>::epsilon() * std::max(-range.start, range.end);
  double worst = 0;
  for (std::size_t i = 0; i < subject.count; ++i) {
    const double parameter = std::clamp(subject.params[i], range.start, range.end);
    if (std::abs(parameter - subject.params[i]) > margin) {
      return {Breach::miss, fmt::format("the parameter {} of sample {} is outside its domain", subject.params[i], i)};
    }
    const Point point = path.point(path.locate(parameter));
    const double miss = subject.space.distance(point, subject.sample(i));
    if (!(miss <= subject.tol + subject.slack)) {
      return {Breach::miss,
              fmt::format("it misses sample {} by {:.6g} at its parameter", i, subject.in_user_units(miss))};
    }
    if (subject.is_pinned(i) && !subject.coincide(point, subject.sample(i))) return missed_pin(i);
    worst = std::max(worst, miss);
  }
  return {.max_error = subject.in_user_units(worst)};
}

}  // namespace batten::engine::verify
