#include "engine/fit/search/trials.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/search/kinks.hpp"
#include "engine/fit/split/splice.hpp"

namespace batten::engine::fit {
namespace {

/// A copy whose rows hold its knots, so that a search starts from them. A second knot in a gap goes to the next.
Segment as_trial(Segment segment) {
  for (Row& row : segment.rows) row.knot = 0;
  std::size_t row = 0;
  for (const double knot : segment.inner_knots) {
    for (++row; row < segment.rows.size() && segment.rows[row].param < knot;) ++row;
    if (row >= segment.rows.size()) break;
    const double low = segment.rows[row - 1].param;
    segment.rows[row].knot = std::max(float((knot - low) / (segment.rows[row].param - low)), 1e-3F);
  }
  segment.solved = false;
  segment.attempts = 0;
  return segment;
}

}  // namespace

bool can_merge(const Segment& segment, const Segment& next) {
  return segment.tail.smooth && segment.fallback == Fallback::none && next.fallback == Fallback::none;
}

Trials::Trials(PoolVector<Segment> segments)
    : segments_(std::move(segments)), period_(segments_.back().rows.back().param - segments_[0].rows[0].param) {}

void Trials::add(std::size_t segment) {
  trials_.push_back(as_trial(segments_[segment]));
  places_.push_back(segment);
}

void Trials::add_across_seam() {
  Segment across = segments_.back(), first = segments_[0];
  shift_segment(first, period_);
  const std::size_t seam_row = merge_segments(across, first);
  across.seam_row = seam_row;
  trials_.push_back(as_trial(std::move(across)));
  places_.push_back(segments_.size() - 1);
}

void Trials::reject_new_kinks() {
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    Segment& trial = trials_[i];
    if (trial.solved && has_kink(trial))
      trial.solved = has_kink(segments_[places_[i]]) || (trial.seam_row > 0 && has_kink(segments_[0]));
  }
}

PoolVector<Segment> Trials::result(bool may_grow) const {
  PoolVector<Segment> segments = segments_;
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    Segment trial = trials_[i];
    Segment& original = segments[places_[i]];
    const std::size_t seam_row = std::exchange(trial.seam_row, 0);
    const bool grows = trial.spans() > original.spans() + (seam_row > 0 ? segments[0].spans() : 0);
    if (!trial.solved || (grows && !may_grow)) continue;
    if (seam_row > 0) {
      const auto knot = std::ranges::find(trial.inner_knots, trial.rows[seam_row].param);
      auto first =
          knot == trial.inner_knots.end() ? std::nullopt : split_segment(trial, knot - trial.inner_knots.begin());
      if (!first) continue;
      shift_segment(*first, -period_);
      first->rows.back().param = segments[0].rows.back().param;
      trial.rows.back().vertex = original.rows.back().vertex;
      segments[0] = std::move(*first);
    }
    original = std::move(trial);
  }
  return segments;
}

}  // namespace batten::engine::fit
