#include "engine/fit/curve_fit.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/prepare/decimate.hpp"
#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/prepare/rows_per_span.hpp"
#include "engine/fit/search/polyline_fallback.hpp"

namespace batten::engine::fit {
namespace {

/// True if the certificate finds a fault in a segment, or on the chords that its ends lie on.
bool has_fault(const Segment& segment, const Certificate& certificate) {
  const Polyline& polyline = *segment.polyline;
  const auto has_fault_between = [&](std::size_t first_vertex, std::size_t last_vertex) {
    const auto fault = std::ranges::lower_bound(certificate.faults, polyline.first_samples[first_vertex]);
    return fault != certificate.faults.end() &&
           (last_vertex == polyline.last() || *fault < polyline.first_samples[last_vertex + 1]);
  };
  const std::size_t first = segment.rows[0].vertex, last = segment.rows.back().vertex;
  return certificate.malformed ||
         (segment.seam_row > 0 ? has_fault_between(first, polyline.last()) || has_fault_between(0, last)
                               : has_fault_between(first, last));
}

bool add_tasks(PoolVector<Segment>& segments, Purpose purpose, std::vector<Task>& tasks) {
  const std::size_t before = tasks.size();
  for (Segment& segment : segments) {
    if (is_pending(segment, purpose)) tasks.push_back({&segment, purpose});
  }
  return tasks.size() > before;
}

}  // namespace

CurveFit::CurveFit(const SampleView& samples, const FitOptions& options) : options_(&options) {
  try {
    start(samples, !options.corners);
  } catch (const Failure& failure) {
    result_.failure = failure;
  }
}

void CurveFit::start(const SampleView& samples, bool decimates) {
  make_polyline(polyline_, samples, *options_);
  if (decimates) decimate(polyline_);
  polyline_.rows_per_span = guess_rows_per_span(polyline_, options_->effort);
  splitter_.emplace(polyline_, options_->corners, options_->effort);
  stage_ = Stage::windows;
}

bool CurveFit::advance(std::vector<Task>& tasks) {
  for (;;) {
    switch (stage_) {
      case Stage::windows:
        if (!junctions_on_polyline_ && add_tasks(splitter_->windows(), Purpose::window, tasks)) return true;
        split();
        break;
      case Stage::segments:
        if (add_tasks(segments_, Purpose::segment, tasks)) return true;
        certify_segments();
        break;
      case Stage::random_search:
        if (add_tasks(round_->trials(), Purpose::random_search, tasks)) return true;
        finish_round();
        break;
      case Stage::done:
        return false;
    }
  }
}

/// Starts again without decimation, because the polyline fallback needs every vertex.
void CurveFit::restart() {
  const SampleView samples = std::exchange(polyline_, {}).samples;
  start(samples, false);
}

void CurveFit::split() {
  segments_ = splitter_->split();
  splitter_.reset();
  stage_ = Stage::segments;
}

/// Joins and certifies the segments, and keeps the curve if it holds.
Certificate CurveFit::try_segments(std::span<const Segment> segments) {
  FittedCurve fitted = join_segments(polyline_, segments);
  const auto corners =
      std::ranges::count_if(segments.subspan(1), [](const Segment& segment) { return !segment.head.smooth; });
  Certificate certificate = certify(polyline_, fitted, corners);
  if (certificate.holds()) {
    result_.fitted = std::move(fitted);
    result_.max_error = certificate.max_error;
  }
  return certificate;
}

void CurveFit::certify_segments() {
  if (!std::ranges::all_of(segments_, &Segment::solved)) return fall_back(nullptr);
  for (Segment& segment : segments_) {
    if (polyline_is_better(segment)) follow_polyline(segment);
  }
  const Certificate certificate = try_segments(segments_);
  if (!certificate.holds()) return fall_back(&certificate);
  if (options_->effort == Effort::best) return start_round();
  stage_ = Stage::done;
}

/// Moves each segment that is unsolved, or in which the certificate found a fault, on to its next fallback.
void CurveFit::fall_back(const Certificate* certificate) {
  bool retries = false;
  for (Segment& segment : segments_) {
    const bool failed = certificate != nullptr ? has_fault(segment, *certificate) : !segment.solved;
    if (!failed || segment.fallback == Fallback::polyline) continue;
    retries = true;
    if (segment.fallback == Fallback::none && !polyline_is_better(segment)) {
      segment.fallback = Fallback::strict_search;
      reset_search(segment);
    } else if (polyline_.chord_fractions.empty()) {
      follow_polyline(segment);
    } else {
      return restart();
    }
  }
  if (retries) return;
  if (!std::exchange(junctions_on_polyline_, true)) return restart();
  result_.failure = Failure(Status::tolerance_unreachable, "rounding keeps every curve outside the tolerance");
  stage_ = Stage::done;
}

void CurveFit::start_round() {
  stage_ = rounds_done_ < random_search_rounds ? Stage::random_search : Stage::done;
  if (stage_ == Stage::random_search) round_.emplace(segments_, rounds_done_++);
}

/// Takes what the round found, without the trials in which the certificate finds a fault.
void CurveFit::finish_round() {
  for (bool again = true; again;) {
    PoolVector<Segment> segments = round_->result();
    const Certificate certificate = try_segments(segments);
    if (certificate.holds()) segments_ = std::move(segments);
    again = !certificate.holds() && round_->reject([&](const Segment& trial) { return has_fault(trial, certificate); });
  }
  start_round();
}

}  // namespace batten::engine::fit
