#include "engine/fit/curve_fit.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/prepare/decimate.hpp"
#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/prepare/rows_per_span.hpp"
#include "engine/fit/search/polyline_fallback.hpp"

namespace batten::engine::fit {
namespace {

/// The search came close to a stray or a miss that the certificate finds, so a small step cures it. A crossing needs
/// errors below the gap between two strands, which may be as narrow as a thousandth of the tolerance.
constexpr float stray_tightening = 0.8F, crossing_tightening = 0.3F;
constexpr int most_stray_tightenings = 3, most_crossing_tightenings = 8;
/// In tolerances. It is well below the narrowest gap that the contract asks a curve to keep open.
constexpr double least_merge_distance = 2e-4;

bool has_same_ends(const Segment& a, const Segment& b) {
  return a.head.terms == b.head.terms && a.tail.terms == b.tail.terms && a.rows[0].param == b.rows[0].param &&
         a.rows.back().param == b.rows.back().param;
}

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
    start(samples, options.corners ? Start::every_vertex : Start::decimated);
  } catch (const Failure& failure) {
    result_.failure = failure;
  }
}

void CurveFit::start(SampleView samples, Start kind) {
  make_polyline(polyline_, samples, *options_, kind == Start::unmerged ? least_merge_distance : usual_merge_distance);
  if (kind == Start::decimated) decimate(polyline_);
  start_ = kind == Start::decimated && polyline_.chord_fractions.empty() ? Start::every_vertex : kind;
  tightenings_ = 0;
  set_allowed_strays(polyline_);
  certifier_.emplace(polyline_);
  polyline_.rows_per_span = guess_rows_per_span(polyline_, options_->effort);
  splitter_.emplace(polyline_, options_->corners, options_->effort);
  stage_ = Stage::windows;
}

bool CurveFit::advance(std::vector<Task>& tasks) {
  for (;;) {
    switch (stage_) {
      case Stage::windows:
        if (start_ < Start::on_polyline && add_tasks(splitter_->windows(), Purpose::window, tasks)) return true;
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

void CurveFit::restart(Start kind) { start(std::exchange(polyline_, {}).samples, kind); }

void CurveFit::split() {
  segments_ = splitter_->split();
  splitter_.reset();
  for (std::size_t i = 0; i < sound_segments_.size(); ++i) {
    Segment& old = sound_segments_[i];
    if (old.solved && has_same_ends(old, segments_[i])) segments_[i] = std::move(old);
  }
  sound_segments_.clear();
  stage_ = Stage::segments;
}

/// Joins and certifies the segments, and keeps the curve if it holds.
Certificate CurveFit::try_segments(std::span<const Segment> segments) {
  FittedCurve fitted = join_segments(polyline_, segments);
  const auto corners =
      std::ranges::count_if(segments.subspan(1), [](const Segment& segment) { return !segment.head.smooth; });
  Certificate certificate = certifier_->certify(fitted, corners);
  if (certificate.holds()) {
    result_.fitted = std::move(fitted);
    result_.max_error = certificate.max_error;
    result_.max_bulge = certificate.max_bulge;
  }
  return certificate;
}

void CurveFit::certify_segments() {
  if (!std::ranges::all_of(segments_, &Segment::solved)) return fall_back(nullptr);
  for (Segment& segment : segments_) {
    if (polyline_is_better(segment)) follow_polyline(segment);
  }
  const Certificate certificate = try_segments(segments_);
  if (certificate.crosses) return remove_crossings(certificate);
  if (!certificate.faults.empty() && tightenings_ < most_stray_tightenings) return tighten_near_faults(certificate);
  if (!certificate.holds()) return fall_back(&certificate);
  if (options_->effort == Effort::best) return start_round();
  stage_ = Stage::done;
}

/// Also sends the curve back to the split, since a junction near a fault must move too. The other segments are kept.
void CurveFit::tighten_near_faults(const Certificate& certificate) {
  ++tightenings_;
  tighten(polyline_, certificate.faults, certificate.crosses ? crossing_tightening : stray_tightening);
  for (Segment& segment : segments_) segment.solved = !has_fault(segment, certificate);
  sound_segments_ = std::move(segments_);
  splitter_.emplace(polyline_, options_->corners, options_->effort);
  stage_ = Stage::windows;
}

void CurveFit::remove_crossings(const Certificate& certificate) {
  if (start_ < Start::unmerged) {
    if (tightenings_ < most_crossing_tightenings) return tighten_near_faults(certificate);
    return restart(start_ == Start::decimated ? Start::every_vertex : Start::unmerged);
  }
  if (++tightenings_ > 2 * most_crossing_tightenings) {
    if (!certifier_->allow_all_exemptions()) give_up("rounding makes every curve cross itself");
    return;
  }
  tighten(polyline_, certificate.faults, crossing_tightening);
  for (Segment& segment : segments_) {
    if (has_fault(segment, certificate)) follow_polyline(segment);
  }
}

void CurveFit::give_up(const char* reason) {
  result_.failure = Failure(Status::tolerance_unreachable, reason);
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
      return restart(Start::every_vertex);
    }
  }
  if (retries) return;
  if (start_ < Start::on_polyline) return restart(Start::on_polyline);
  give_up("rounding keeps every curve outside the tolerance");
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
