#include "engine/sketch/curve_sketch.hpp"

#include <algorithm>

#include "engine/sketch/adjust.hpp"
#include "engine/sketch/free_form.hpp"
#include "engine/sketch/joints.hpp"
#include "engine/sketch/split.hpp"

namespace batten::engine::sketch {
namespace {

/// Each late round puts more of the curve on its chords. After this many, all of it goes there.
constexpr int most_rounds = 100;
/// How often the cuts follow the joints that a fit has moved, and the fewest vertices that that leaves to a segment.
constexpr int most_reassignments = 3;
constexpr Index fewest_reassigned = 6;
/// A spline that is not proved is fitted again to this share of its tolerance, down to the second.
constexpr double spline_tightening = 0.6, least_tightening = 0.1;
/// Cleaning leaves a trend of about this share of the noise along a line or an arc.
constexpr double waviness_of_cleaning = 0.08;

/// Gives each vertex to the segment on whose side of the joint it lies. Returns true if that is a change worth another
/// fit.
bool reassign(const Vertices& vertices, Segment& first, Segment& second) {
  const Index shift = renumbering(first, second), last = first.tail.chord, start = last + 1 - shift,
              moved = std::abs(last - first.last);
  if (first.tail.is_fixed || first.pulls + second.pulls > 0 || moved <= (first.tail.is_shared ? 1 : 0) ||
      std::min({first.count(), second.count(), last - first.first + 1, second.last - start + 1}) < fewest_reassigned)
    return false;
  set_last(vertices, first, last);
  set_first(vertices, second, start);
  first.tail.is_shared = second.head.is_shared = false;
  return true;
}

/// True if a spline needs far more numbers than the lines and arcs would, as it does along a polygon.
bool is_wasteful(const Segment& segment) { return segment.spline.size() > 5 * segment.replaced / 2 + 3; }

}  // namespace

CurveSketch::CurveSketch(const fit::SampleView& samples, const FitOptions& options, bool allows_splines, double noise)
    : allows_splines_(allows_splines) {
  fit::make_polyline(polyline_, samples, options, 0);
  allowed_trend_ = waviness_of_cleaning * noise / polyline_.frame.unit;
  start(true);
}

void CurveSketch::start(bool thins) {
  is_thinned_ = thins && polyline_.against == Against::polyline;
  round_ = 0;
  const Vertices& vertices = vertices_.emplace(polyline_, thins);
  chain_ = {&vertices, split_curve(vertices)};
  if (!vertices.closed) {
    chain_.segments[0].head.point = vertices.point(0);
    chain_.segments.back().tail.point = vertices.point(vertices.size() - 1);
  } else if (chain_.is_circle()) {
    chain_.segments[0].head.point = chain_.segments[0].tail.point = vertices.point(chain_.segments[0].first);
  }
  const std::vector<Residuals> residuals = classify_joints(vertices, chain_.segments, chain_.is_ring());
  if (allows_splines_) replace_free_form(chain_, residuals, allowed_trend_);
}

/// The polyline itself keeps every clause, so it needs no proof.
void CurveSketch::follow_polyline() {
  const Vertices& vertices = vertices_.emplace(polyline_, false);
  chain_ = {&vertices, follow_chords(vertices, 0, vertices.size() - (vertices.closed ? 0 : 1))};
  for (Segment& line : chain_.segments) line.tail.param = norm(line.tail.point - line.head.point);
}

bool CurveSketch::advance(SplineRequests& requests) {
  for (;; ++round_) {
    if (round_ >= most_rounds && is_thinned_) start(false);
    if (round_ >= most_rounds) {
      follow_polyline();
      return false;
    }
    remove_refused_splines();
    adjust_unproved();
    Faults faults = find_faults();
    if (faults.empty()) {
      first_request_ = requests.tolerances.size();
      for (std::size_t k = 0; k < chain_.size(); ++k) {
        if (!chain_.segments[k].is_proved) request_spline(chain_, k, requests);
      }
      if (requests.tolerances.size() > first_request_) return true;
      if (!covers_polyline(chain_)) {
        round_ = most_rounds;
        continue;
      }
      faults = find_crossings();
      if (faults.empty() && std::ranges::all_of(chain_.segments, &Segment::is_proved)) return false;
    }
    repair(chain_, faults, round_);
  }
}

void CurveSketch::receive(const CurveBatch& splines) {
  std::size_t request = first_request_;
  for (std::size_t k = 0; k < chain_.size(); ++k) {
    Segment& segment = chain_.segments[k];
    if (segment.is_proved) continue;
    const std::size_t i = request++, first = splines.param_offsets[i];
    const auto params = std::span(splines.params).subspan(first, splines.param_offsets[i + 1] - first);
    if (splines.report.status[i] != Status::ok || !accept_spline(chain_, k, splines[i], params)) {
      refuse_spline(k);
    } else if (is_wasteful(segment)) {
      segment.tightening = 0;
    }
  }
  ++round_;
}

void CurveSketch::refuse_spline(std::size_t k) {
  chain_.segments[k].tightening *= spline_tightening;
  chain_.segments[k].is_proved = false;
}

void CurveSketch::remove_refused_splines() {
  std::vector<std::pair<std::size_t, std::vector<Segment>>> replacements;
  for (std::size_t k = 0; k < chain_.size(); ++k) {
    if (chain_.segments[k].tightening >= least_tightening) continue;
    if (chain_.size() == 1) {
      allows_splines_ = false;
      return start(is_thinned_);
    }
    replacements.emplace_back(k, without_spline(chain_, k));
    unsettle(chain_, k);
  }
  replace_segments(chain_, std::move(replacements));
}

void CurveSketch::adjust_unproved() {
  const std::size_t count = chain_.size();
  const auto is_open = [&](std::size_t k) {
    return !chain_.segments[k % count].is_proved && !chain_.segments[k % count].is_spline();
  };
  std::size_t start = 0;
  while (chain_.is_ring() && start < count && is_open(start)) ++start;
  std::vector<std::size_t> ends;
  for (std::size_t first = start, end = start; first < start + count; first = ++end) {
    while (end < start + count && is_open(end)) ++end;
    if (end == first) continue;
    adjust_run(first % count, end - first);
    ends.insert(ends.end(), {first % count, (end - 1) % count});
  }
  // The ends of the segments beside each run have moved.
  for (const std::size_t k : ends) unsettle(chain_, k);
}

void CurveSketch::adjust_run(std::size_t first, std::size_t count) {
  const std::size_t size = chain_.size(), joints = chain_.is_ring() && count == size ? count : count - 1;
  for (int pass = 0;; ++pass) {
    adjust(chain_, first, count);
    bool changed = false;
    for (std::size_t k = first; k < first + joints && pass < most_reassignments; ++k)
      changed = reassign(*chain_.vertices, chain_.segments[k % size], chain_.segments[(k + 1) % size]) || changed;
    if (!changed) return;
  }
}

Faults CurveSketch::find_faults() {
  Faults faults;
  for (std::size_t k = 0; k < chain_.size(); ++k) {
    if (chain_.segments[k].is_proved || chain_.segments[k].is_spline()) continue;
    if (std::optional<Fault> fault = certify(chain_, k)) faults.emplace_back(k, std::move(*fault));
  }
  return faults;
}

Faults CurveSketch::find_crossings() {
  const std::optional<fit::Plane> plane = may_cross_ || chain_.is_circle() ? std::nullopt : chain_.vertices->plane();
  if (!plane) return {};
  const std::vector<std::size_t> crossing = crossing_segments(chain_, *plane);
  may_cross_ = !crossing.empty() && fit::touches_itself(polyline_, *plane, 0);
  if (may_cross_) return {};
  Faults faults;
  for (const std::size_t k : crossing) {
    if (chain_.segments[k].is_spline()) {
      refuse_spline(k);
    } else {
      faults.emplace_back(k, Fault{.ratio = HUGE_VAL, .worst = chain_.segments[k].first});
    }
  }
  return faults;
}

}  // namespace batten::engine::sketch
