#include "engine/fit/search/random_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/search/lanes.hpp"
#include "engine/fit/split/splice.hpp"

namespace batten::engine::fit {
namespace {

/// Merging stops at this many rows, which bounds the memory of a search.
constexpr std::size_t most_merged_rows = 4096;

bool can_merge(const Segment& segment, const Segment& next) {
  return segment.tail.smooth && segment.fallback == Fallback::none && next.fallback == Fallback::none &&
         segment.rows.size() + next.rows.size() <= most_merged_rows;
}

/// Splits at the first knot that allows it, from the one that ends `spans` spans on.
std::optional<Segment> split_near(Segment& segment, std::size_t spans) {
  for (std::size_t knot = spans - 1; segment.fallback == Fallback::none && knot < segment.inner_knots.size(); ++knot) {
    if (auto next = split_segment(segment, knot)) return next;
  }
  return std::nullopt;
}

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

RandomSearchRound::RandomSearchRound(PoolVector<Segment> segments, int round) {
  period_ = segments.back().rows.back().param - segments[0].rows[0].param;
  resplit(std::move(segments), round);
  const bool crosses_seam = segments_.size() > 1 && can_merge(segments_.back(), segments_[0]);
  for (std::size_t i = crosses_seam ? 1 : 0; i + (crosses_seam ? 1 : 0) < segments_.size(); ++i) {
    if (segments_[i].fallback != Fallback::none || int(segments_[i].spans()) <= fewest_spans(segments_[i])) continue;
    trials_.push_back(as_trial(segments_[i]));
    places_.push_back(i);
  }
  if (crosses_seam) add_seam_trial();
}

void RandomSearchRound::resplit(PoolVector<Segment> segments, int round) {
  const Polyline& polyline = *segments[0].polyline;
  // The end conditions fix `degree` control points at each end, and six more spans leave room to lose one.
  const std::size_t width = 6 + 2 * polyline.degree, least = polyline.degree;
  std::size_t spans = 0;
  for (const Segment& segment : segments) spans += segment.spans();
  // Steps of the golden ratio put each round's junctions far from all earlier ones.
  const double phase = std::fmod(0.5 + round * std::numbers::phi, 1);
  const bool whole = !segments[0].head.smooth && 2 * spans <= width + 2;
  std::size_t wanted =
      whole ? spans : least + std::size_t(phase * (std::min(width, std::max(spans, 2 * least)) - 2 * least + 1));
  if (!whole && !segments[0].head.smooth) wanted += width / 2;

  for (Segment& segment : segments) {
    if (!segments_.empty() && can_merge(segments_.back(), segment)) {
      merge_segments(segments_.back(), segment);
    } else {
      segments_.push_back(std::move(segment));
    }
    for (; segments_.back().spans() >= wanted + least; wanted = width) {
      auto next = split_near(segments_.back(), wanted);
      if (!next) break;
      segments_.push_back(std::move(*next));
    }
  }
}

/// The curve starts on the knot at its seam, so that knot is fixed on the row of the first sample.
void RandomSearchRound::add_seam_trial() {
  Segment across = segments_.back(), first = segments_[0];
  shift_segment(first, period_);
  const std::size_t seam_row = merge_segments(across, first);
  across.seam_row = seam_row;
  trials_.push_back(as_trial(std::move(across)));
  places_.push_back(segments_.size() - 1);
}

PoolVector<Segment> RandomSearchRound::result() const {
  PoolVector<Segment> segments = segments_;
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    Segment trial = trials_[i];
    Segment& original = segments[places_[i]];
    const std::size_t seam_row = std::exchange(trial.seam_row, 0);
    if (!trial.solved || trial.spans() > original.spans() + (seam_row > 0 ? segments[0].spans() : 0)) continue;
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
