#include "engine/fit/search/refit.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/prepare/gaps.hpp"
#include "engine/fit/search/polyline_fallback.hpp"
#include "engine/fit/split/splice.hpp"

namespace batten::engine::fit {
namespace {

/// True if there is a fault among the samples that the vertices from `first` to `last` stand for.
bool has_fault_between(const Polyline& polyline, std::span<const std::size_t> faults, std::size_t first,
                       std::size_t last) {
  const auto fault = std::ranges::lower_bound(faults, polyline.first_samples[first]);
  return fault != faults.end() && (last == polyline.last() || *fault < polyline.first_samples[last + 1]);
}

/// The first run of spans with faults, in which no two are more than `gap` spans apart.
std::optional<std::pair<std::size_t, std::size_t>> first_faulty_spans(const Segment& segment,
                                                                      std::span<const std::size_t> faults,
                                                                      std::size_t gap) {
  std::optional<std::pair<std::size_t, std::size_t>> run;
  std::size_t row = 0;
  for (std::size_t span = 0; span < segment.spans() && (!run || span <= run->second + gap); ++span) {
    const std::size_t first = segment.rows[row].vertex;
    while (row + 1 < segment.rows.size() && segment.rows[row + 1].param <= segment.knot(std::ptrdiff_t(span))) ++row;
    if (has_fault_between(*segment.polyline, faults, first, segment.rows[row].vertex))
      run = {run ? run->first : span, span};
  }
  return run;
}

void bisect_faulty_gaps(Segment& segment, std::span<const std::size_t> faults) {
  GapFlags split;
  for (const Row& row : segment.rows)
    split.push_back(has_fault_between(*segment.polyline, faults, row.vertex, row.vertex) ? 1 : 0);
  split_gaps(*segment.polyline, segment.rows, split);
}

/// Splits and merges segments, so that each fault has a few spans on either side of it in its segment, and not many.
PoolVector<Segment> isolate_faults(PoolVector<Segment> segments, std::span<const std::size_t> faults) {
  // The end conditions fix the control points of `degree` spans, so that many lie between a fault and a junction.
  const std::size_t margin = segments[0].polyline->degree;
  PoolVector<Segment> parts;
  for (Segment& segment : segments) {
    if (!parts.empty() && can_merge(parts.back(), segment) &&
        (has_fault(parts.back(), faults) || has_fault(segment, faults))) {
      merge_segments(parts.back(), segment);
    } else {
      parts.push_back(std::move(segment));
    }
    while (parts.back().fallback == Fallback::none && has_fault(parts.back(), faults)) {
      const auto run = first_faulty_spans(parts.back(), faults, 3 * margin);
      if (!run) break;
      std::size_t end = run->second + margin;
      for (std::size_t before = run->first > margin ? run->first - margin : 0; before > 0; --before) {
        if (auto next = split_segment(parts.back(), before - 1)) {
          parts.push_back(std::move(*next));
          end -= before;
          break;
        }
      }
      std::optional<Segment> rest;
      for (; !rest && end < parts.back().inner_knots.size(); ++end) rest = split_segment(parts.back(), end);
      if (!rest) break;
      parts.push_back(std::move(*rest));
    }
  }
  return parts;
}

}  // namespace

bool has_fault(const Segment& segment, std::span<const std::size_t> faults) {
  const Polyline& polyline = *segment.polyline;
  const std::size_t first = segment.rows[0].vertex, last = segment.rows.back().vertex;
  if (segment.seam_row == 0) return has_fault_between(polyline, faults, first, last);
  return has_fault_between(polyline, faults, first, polyline.last()) || has_fault_between(polyline, faults, 0, last);
}

std::optional<Trials> refit_trials(PoolVector<Segment> segments, std::span<const std::size_t> faults, bool adds_rows) {
  const Polyline& polyline = *segments[0].polyline;
  segments = isolate_faults(std::move(segments), faults);
  const bool at_seam =
      segments[0].head.smooth && (has_fault(segments[0], faults) || has_fault(segments.back(), faults));
  if (at_seam) {
    std::vector<std::size_t> with_seam{0};
    with_seam.insert(with_seam.end(), faults.begin(), faults.end());
    with_seam.push_back(std::max<std::size_t>(faults.back(), polyline.first_samples[polyline.last() - 1]));
    segments = isolate_faults(std::move(segments), with_seam);
    if (segments.size() < 3 || !can_merge(segments.back(), segments[0])) return std::nullopt;
  }
  for (Segment& segment : segments) {
    if (adds_rows && has_fault(segment, faults)) bisect_faulty_gaps(segment, faults);
  }
  Trials trials(std::move(segments));
  const PoolVector<Segment>& parts = trials.originals();
  for (std::size_t i = at_seam ? 1 : 0; i + (at_seam ? 1 : 0) < parts.size(); ++i) {
    if (has_fault(parts[i], faults)) trials.add(i);
    if (has_fault(parts[i], faults) && parts[i].fallback == Fallback::polyline) follow_polyline(trials.trials().back());
  }
  if (at_seam) trials.add_across_seam();
  return trials;
}

}  // namespace batten::engine::fit
