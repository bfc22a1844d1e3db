#include "engine/fit/curve_fit.hpp"

#include <algorithm>
#include <utility>

#include "batten/toolkit.hpp"
#include "engine/fit/prepare/decimate.hpp"
#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/prepare/rows_per_span.hpp"
#include "engine/fit/search/descent.hpp"
#include "engine/fit/search/polyline_fallback.hpp"
#include "engine/fit/search/refit.hpp"
#include "engine/fit/split/lead_in.hpp"
#include "engine/fit/split/pins.hpp"
#include "engine/fit/split/sample_params.hpp"

namespace batten::engine::fit {
namespace {

/// The search came close to a stray or a miss that the certificate finds, so a small step cures it. A crossing needs
/// errors below the gap between two strands, which may be as narrow as a thousandth of the tolerance.
constexpr float stray_tightening = 0.75F, crossing_tightening = 0.25F;
constexpr int most_stray_rounds = 4, most_crossing_rounds = 14;
/// After this many, a part that the search cannot solve follows its polyline.
constexpr int patient_crossing_rounds = 4;
/// Decimating and merging move the polyline, and can make it cross itself. That is the likely cause of a crossing that
/// is still there when the allowed error is well below what they move it by.
constexpr float least_decimated_error = 0.002F, least_merged_error = 3e-4F;
/// In tolerances. It is well below the narrowest gap that the contract asks a curve to keep open.
constexpr double least_merge_distance = 2e-4;

/// In tolerances: how far a lead-in may move the curve.
constexpr double most_lead_in_move = 0.4, least_lead_in_move = 2e-3, lead_in_shrinking = 0.125;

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
  const bool merges_little = kind == Start::barely_merged || kind == Start::unmerged;
  const double merge_distance = merges_little ? least_merge_distance : usual_merge_distance;
  make_polyline(polyline_, samples, *options_, kind == Start::exact ? 0 : merge_distance);
  if (kind == Start::decimated) decimate(polyline_, options_->effort);
  start_ = kind == Start::decimated && polyline_.chord_fractions.empty() ? Start::every_vertex : kind;
  stray_rounds_ = crossing_rounds_ = 0;
  set_limits(polyline_);
  certifier_.emplace(polyline_);
  polyline_.rows_per_span = guess_rows_per_span(polyline_, options_->effort);
  splitter_.emplace(polyline_, options_->corners, options_->effort, start_ <= Start::every_vertex);
  stage_ = Stage::windows;
}

bool CurveFit::advance(std::vector<Task>& tasks) {
  try {
    return run_stages(tasks);
  } catch (const Failure& failure) {
    result_.failure = failure;
    stage_ = Stage::done;
    return false;
  }
}

CurveResult CurveFit::take_result() {
  if (!result_.failure) result_.advice = advise(polyline_, result_.fitted.curve, result_.max_bulge, *options_);
  return std::move(result_);
}

bool CurveFit::run_stages(std::vector<Task>& tasks) {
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
      case Stage::refit:
        if (add_tasks(trials_->trials(), Purpose::refit, tasks)) return true;
        finish_refit();
        break;
      case Stage::descent:
        if (add_tasks(trials_->trials(), Purpose::descent, tasks)) return true;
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

  stage_ = Stage::segments;
}

/// What follows a first search needs a row on each vertex.
void CurveFit::end_thinning() {
  add_skipped_rows(segments_);
  polyline_.thinning = {};
}

/// Joins and certifies the segments, and keeps the curve if it holds.
Certificate CurveFit::try_segments(std::span<const Segment> segments) {
  FittedCurve fitted = join_segments(polyline_, segments);
  if (lead_in_knots(polyline_) == 0) return try_curve(std::move(fitted), segments);
  // A shorter lead-in moves the curve by less, which may cure a fault there.
  for (double move = most_lead_in_move;; move *= lead_in_shrinking) {
    FittedCurve led = fitted;
    double end = 0;
    try {
      end = add_lead_in(polyline_, move, led.curve);
    } catch (const Error&) {
      return {.malformed = true};
    }
    Certificate certificate = try_curve(std::move(led), segments);
    if (certificate.faults.empty() || fitted.params[0][certificate.faults[0]] >= end || move < least_lead_in_move)
      return certificate;
  }
}

Certificate CurveFit::try_curve(FittedCurve fitted, std::span<const Segment> segments) {
  if (!polyline_.pins.empty()) {
    meet_pins(polyline_, fitted);
    if (segments[0].head.smooth && !is_periodic(fitted.curve)) return {.malformed = true};
  }
  const auto corners =
      std::ranges::count_if(segments.subspan(1), [](const Segment& segment) { return !segment.head.smooth; });
  Certificate certificate = certifier_->mend_and_certify(fitted, corners);
  if (certificate.holds()) {
    result_.fitted = std::move(fitted);
    result_.max_error = certificate.max_error;
    result_.max_bulge = certificate.max_bulge;
  }
  return certificate;
}

void CurveFit::certify_segments() {
  if (!std::ranges::all_of(segments_, &Segment::solved)) {
    end_thinning();
    return fall_back(nullptr);
  }
  for (Segment& segment : segments_) {
    if (polyline_is_better(segment)) follow_polyline(segment);
  }
  const Certificate certificate = try_segments(segments_);
  if (!certificate.holds() || options_->effort == Effort::best) end_thinning();
  if (certificate.crosses) return remove_crossings(certificate);
  if (!certificate.faults.empty() && start_ < Start::on_polyline && ++stray_rounds_ <= most_stray_rounds) {
    tighten(polyline_, certificate.faults, stray_tightening);
    return refit(certificate);
  }
  if (!certificate.holds()) return fall_back(&certificate);
  if (options_->effort == Effort::best) return start_round();
  stage_ = Stage::done;
}

/// The limits near the faults must have been tightened.
void CurveFit::refit(const Certificate& certificate) {
  trials_ = refit_trials(std::move(segments_), certificate.faults, !certificate.crosses);
  stage_ = trials_ ? Stage::refit : Stage::windows;
  if (!trials_) splitter_.emplace(polyline_, options_->corners, options_->effort, false);
}

void CurveFit::finish_refit() {
  for (Segment& trial : trials_->trials()) {
    if (!trial.solved && trial.seam_row == 0 && crossing_rounds_ > patient_crossing_rounds && start_ > Start::decimated)
      follow_polyline(trial);
  }
  segments_ = trials_->result(true);
  stage_ = Stage::segments;
}

void CurveFit::remove_crossings(const Certificate& certificate) {
  const float least_allowed = tighten(polyline_, certificate.faults, crossing_tightening);
  const bool is_stuck = ++crossing_rounds_ > most_crossing_rounds;
  // A strait that decimation closes is often too narrow for merging too, so both end at once.
  const float least_error = start_ == Start::decimated ? least_decimated_error : least_merged_error;
  if (start_ <= Start::every_vertex && (is_stuck || least_allowed < least_error)) return restart(Start::barely_merged);
  if (start_ < Start::unmerged) {
    const bool gives_up = is_stuck || (start_ == Start::on_polyline && least_allowed < least_merged_error);
    return gives_up ? restart(Start::unmerged) : refit(certificate);
  }
  if (is_stuck) {
    if (certifier_->allow_all_exemptions()) return;
    return start_ < Start::exact ? restart(Start::exact) : give_up("rounding makes every curve cross itself");
  }
  for (Segment& segment : segments_) {
    if (has_fault(segment, certificate.faults)) follow_polyline(segment);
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
    const bool failed =
        certificate != nullptr ? certificate->malformed || has_fault(segment, certificate->faults) : !segment.solved;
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
  // A refit has made junctions of its own.
  if (start_ < Start::unmerged) return restart(Start::unmerged);
  // The rounds against a crossing can lower the limits into rounding before they end. That crossing may be exempt.
  if (crossing_rounds_ > 0 && certifier_->allow_all_exemptions()) {
    restart(start_);
    certifier_->allow_all_exemptions();
    return;
  }
  give_up("rounding keeps every curve outside the tolerance");
}

void CurveFit::start_round() {
  stage_ = rounds_done_ < descent_splits ? Stage::descent : Stage::done;
  if (stage_ == Stage::descent) trials_ = descent_trials(segments_, rounds_done_++);
}

/// Takes what the round found, without the trials that add a kink or in which the certificate finds a fault.
void CurveFit::finish_round() {
  // Given parameters may stop the curve, as a trajectory's do.
  if (polyline_.against != Against::params) trials_->reject_new_kinks();
  for (bool again = true; again;) {
    PoolVector<Segment> segments = trials_->result(false);
    const Certificate certificate = try_segments(segments);
    if (certificate.holds()) segments_ = std::move(segments);
    again = !certificate.holds() && trials_->reject([&](const Segment& trial) {
      return certificate.malformed || has_fault(trial, certificate.faults);
    });
  }

  start_round();
}

}  // namespace batten::engine::fit
