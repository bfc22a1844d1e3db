#include "engine/fit/split/splitter.hpp"

#include <algorithm>

#include "engine/fit/prepare/corners.hpp"
#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/search/search.hpp"
#include "engine/fit/split/end_conditions.hpp"

namespace batten::engine::fit {
namespace {

/// The place in a window, which may have gained rows since, of one of the polyline's rows.
std::size_t find_row(const Segment& window, const Row& wanted) {
  const auto same = [&](const Row& row) { return row.vertex == wanted.vertex && row.fraction == wanted.fraction; };
  return std::find_if(window.rows.begin() + 1, window.rows.end(), same) - window.rows.begin();
}

/// `insert` would copy them one by one, because of the allocator.
void append(PoolVector<Row>& rows, const Row* first, const Row* end) {
  rows.resize(rows.size() + (end - first));
  std::copy_backward(first, end, rows.end());
}

}  // namespace

Splitter::Splitter(Polyline& polyline, std::optional<double> corner_degrees, Effort effort, bool thins)
    : polyline_(&polyline) {
  std::vector<std::uint32_t> corners;
  if (corner_degrees) corners = find_corners(polyline, *corner_degrees);
  rows_ = thins ? make_thin_rows(polyline, corners) : make_rows(polyline);
  sizes_ = split_sizes(polyline, effort);
  std::size_t row = 0;
  for (const std::uint32_t vertex : corners) {
    // A corner lies exactly on a sample.
    if (polyline.has_moved_vertices && polyline.point(vertex) != polyline.sample_point(polyline.sample_of(vertex)))
      continue;
    while (rows_[row].vertex < vertex) ++row;
    corner_rows_.push_back(row);
  }
  place_boundaries();
  make_windows();
}

void Splitter::place_boundaries() {
  const bool smooth_seam = polyline_->samples.closed && (corner_rows_.empty() || corner_rows_[0] > 0);
  const std::size_t segment_rows = sizes_.segment_rows;
  boundaries_.reserve(4);
  boundaries_ = {{0, smooth_seam}};
  const auto add_boundaries_up_to = [&](std::size_t row, bool smooth) {
    const std::size_t start = boundaries_.back().row, segments = (row - start + segment_rows - 1) / segment_rows;
    for (std::size_t k = 1; k < segments; ++k) boundaries_.push_back({start + (row - start) * k / segments, true});
    boundaries_.push_back({row, smooth});
  };
  for (const std::size_t row : corner_rows_) {
    if (row > 0) add_boundaries_up_to(row, false);
  }
  add_boundaries_up_to(rows_.size() - 1, smooth_seam);
}

void Splitter::make_windows() {
  const std::size_t half_window = sizes_.half_window;
  for (std::size_t i = 0; i + 1 < boundaries_.size(); ++i) {
    Boundary &boundary = boundaries_[i], &next = boundaries_[i + 1];
    const std::size_t gaps = next.row - boundary.row;
    if (boundary.smooth) boundary.after = std::min(half_window, next.smooth ? gaps / 2 : gaps);
    if (next.smooth) next.before = std::min(half_window, gaps - boundary.after);
  }
  windows_.reserve(std::ranges::count_if(boundaries_, &Boundary::smooth) - (boundaries_.back().smooth ? 1 : 0));
  for (std::size_t i = 0; i + 1 < boundaries_.size(); ++i) {
    Boundary& boundary = boundaries_[i];
    if (!boundary.smooth) continue;
    boundary.window = windows_.size();
    Segment& window = windows_.emplace_back();
    window.polyline = polyline_;
    const Boundary& arrival = i > 0 ? boundary : boundaries_.back();
    window.rows.reserve(arrival.before + boundary.after + 1);
    append(window.rows, &rows_[arrival.row - arrival.before], &rows_[arrival.row]);
    for (std::size_t k = 0; i == 0 && k < arrival.before; ++k) window.rows[k].param -= period();
    append(window.rows, &rows_[boundary.row], &rows_[boundary.row] + boundary.after + 1);
    window.head = condition_on_row(*polyline_, window.rows[0]);
    window.tail = condition_on_row(*polyline_, window.rows.back());
    reset_search(window);
  }
}

PoolVector<Segment> Splitter::split() {
  PoolVector<Segment> segments(boundaries_.size() - 1);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const Boundary &boundary = boundaries_[i], &next = boundaries_[i + 1];
    const bool is_last = i + 1 == segments.size();
    Segment& segment = segments[i];
    PoolVector<Row>& rows = segment.rows;
    segment.polyline = polyline_;
    if (boundary.smooth || boundaries_.size() > 2) rows.reserve(next.row - boundary.row + 1);
    if (boundary.smooth) {
      const Segment& window = windows_[boundary.window];
      const std::size_t centre = find_row(window, rows_[boundary.row]);
      segment.head = i > 0 ? segments[i - 1].tail : condition_within(window, centre);
      append(rows, &window.rows[centre], &window.rows.back());
    }
    if (boundary.smooth || boundaries_.size() > 2) {
      append(rows, &rows_[boundary.row + boundary.after], &rows_[next.row - next.before] + 1);
    } else {
      rows = std::move(rows_);
    }
    if (next.smooth) {
      const Segment& window = windows_[next.window];
      const std::size_t centre = find_row(window, rows_[is_last ? 0 : next.row]);
      segment.tail = is_last ? segments[0].head : condition_within(window, centre);
      rows.back().skipped = window.rows[0].skipped;
      for (std::size_t k = 1; k <= centre; ++k) {
        rows.push_back(window.rows[k]);
        if (is_last) rows.back().param += period();
      }
      if (is_last)
        rows.back() = {rows_.back().param + (window.rows[centre].param - rows_[0].param), 0, rows_.back().vertex};
    }
    if (!boundary.smooth)
      segment.head = i == 0 ? condition_at_end(*polyline_, rows[0], rows[1]) : condition_on_row(*polyline_, rows[0]);
    if (!next.smooth)
      segment.tail = is_last ? condition_at_end(*polyline_, rows.back(), rows.end()[-2])
                             : condition_on_row(*polyline_, rows.back());
    reset_search(segment);
  }
  return segments;
}

}  // namespace batten::engine::fit
