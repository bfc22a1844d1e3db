#include "engine/fit/prepare/rows.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::fit {
namespace {

/// Above these estimates of its swing, a chord gets one or two extra rows. See kernels::SwingLevels.
constexpr double swing_of_one_row = 1.5;
constexpr double swing_of_two_rows = 3.8;
/// In tolerances. The curve has no room to stray from a shorter chord.
constexpr double shortest_split_chord = 2;
/// Against the polyline, a smooth curve can follow a chord whose length times the turn at its ends is below this.
constexpr double most_plain_turn = 1.5;
/// Rows near a vertex stop at this fraction of the chord, short of the row in its middle.
constexpr double last_near_fraction = 0.35;
/// A dropped vertex's miss seldom points the same way as the curve's error, so only a part of it counts.
constexpr float miss_share = 0.5F;

/// Against the polyline the curve must turn close to each vertex, and run straight between them. The first row lies
/// where a rounded corner would end, and each of the next three times as far on.
PoolVector<Row> rows_against_polyline(const Polyline& polyline, const double* squared_turns) {
  PoolVector<Row> rows;
  rows.reserve(2 * polyline.last() + 2);
  double param = 0;
  for (std::uint32_t vertex = 0; vertex < polyline.last(); ++vertex) {
    const double length = polyline.steps()[vertex];
    const auto add = [&](double fraction) { rows.push_back({param + fraction * length, fraction, vertex, 0}); };
    const auto first_row = [&](double turn) { return 2 / (length * std::max(turn, 1e-9)); };
    add(0);
    const double turn_before = std::sqrt(squared_turns[vertex]), turn_after = std::sqrt(squared_turns[vertex + 1]);
    if (polyline.degree > 1 && length * std::max(turn_before, turn_after) >= most_plain_turn) {
      for (double at = first_row(turn_before); at < last_near_fraction; at *= 3) add(at);
      add(0.5);
      const std::size_t middle = rows.size();
      for (double at = first_row(turn_after); at < last_near_fraction; at *= 3) add(1 - at);
      std::reverse(rows.begin() + middle, rows.end());
    }
    param += length;
  }
  rows.push_back({param, 0, std::uint32_t(polyline.last()), 0});
  return rows;
}

/// Against the samples the curve strays only from a long chord beside a sharp turn, which gets one or two extra rows.
struct ExtraRows {
  PaddedColumns counts;
  std::size_t total = 0;

  explicit ExtraRows(const Polyline& polyline) : counts(1, polyline.last()) {
    if (polyline.degree == 1 || kernels::most_swing_ratio * std::sqrt(polyline.sharpest_turn) < swing_of_one_row) {
      std::fill_n(counts[0], polyline.last() + kernels::padding, 0.0);
      return;
    }
    total =
        std::size_t(kernels::count_swings({polyline.last(), polyline.steps(), polyline.squared_turns()},
                                          {shortest_split_chord, {swing_of_one_row, swing_of_two_rows}}, counts[0]));
  }
};

/// `run_from(vertex)` gives the chords up to the next vertex that has a row.
template <class RunFrom>
PoolVector<Row> rows_against_samples(const Polyline& polyline, const ExtraRows& extra, std::size_t dropped,
                                     const RunFrom run_from) {
  const auto last = static_cast<std::uint32_t>(polyline.last());
  const double* const counts = extra.counts[0];
  PoolVector<Row> rows(last + 1 + extra.total - dropped);
  Row* row = rows.data();
  double param = 0;
  float miss_before = 0;
  for (std::uint32_t vertex = 0; vertex < last;) {
    const Run run = run_from(vertex);
    *row++ = {param, 0, vertex, 0, run.chords - 1, miss_share * std::max(run.miss, miss_before)};
    if (counts[vertex] >= 1) [[unlikely]] {
      const double share = 1 / (counts[vertex] + 1);
      row[0] = {param + share * run.length, share, vertex};
      row[1] = {param + 2 * share * run.length, 2 * share, vertex};
      row += int(counts[vertex]);
    }
    param += run.length;
    vertex += run.chords;
    miss_before = run.miss;
  }
  *row = {param, 0, last, 0, 0, miss_share * miss_before};
  rows.resize(row + 1 - rows.data());  // `dropped` is counted in floats, and falls short beyond 2^24.
  return rows;
}

PoolVector<Row> rows_against_samples(const Polyline& polyline, const ExtraRows& extra) {
  return rows_against_samples(polyline, extra, 0, [steps = polyline.steps()](std::uint32_t vertex) {
    return Run{1, steps[vertex], 0};
  });
}

}  // namespace

PoolVector<Row> make_rows(const Polyline& polyline) {
  if (polyline.against == Against::params) {
    PoolVector<Row> rows(polyline.last() + 1);
    for (std::uint32_t vertex = 0; vertex < rows.size(); ++vertex)
      rows[vertex] = {polyline.params[vertex], 0, vertex, 0};
    return rows;
  }
  if (polyline.against == Against::polyline) return rows_against_polyline(polyline, polyline.squared_turns());
  return rows_against_samples(polyline, ExtraRows(polyline));
}

/// The search checks no stray beside a dropped vertex, and no radius or pin on it. Below the cubic, vertices that a
/// cubic predicts may still need knots between them.
bool may_thin(const Polyline& polyline) {
  return polyline.against == Against::samples && polyline.degree >= 3 && !polyline.frame.has_radius &&
         polyline.pins.empty();
}

PoolVector<Row> make_thin_rows(Polyline& polyline, std::span<const std::uint32_t> corners) {
  if (!may_thin(polyline)) return make_rows(polyline);
  ExtraRows extra(polyline);
  // A chord with extra rows keeps its ends. Less than one row marks that after a corner in the same way.
  for (const std::uint32_t vertex : corners) extra.counts[0][vertex] = std::max(extra.counts[0][vertex], 0.5);
  Thinning& thinning = polyline.thinning;
  const ThinRuns runs(polyline.view(), polyline.steps(), extra.counts[0], polyline.rows_per_span, thinning);
  if (thinning.empty()) return rows_against_samples(polyline, extra);
  return runs.visit([&](auto run_from) { return rows_against_samples(polyline, extra, thinning.dropped(), run_from); });
}

}  // namespace batten::engine::fit
