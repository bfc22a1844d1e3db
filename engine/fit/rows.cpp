#include "engine/fit/rows.hpp"

#include <algorithm>
#include <limits>

namespace batten::fitting {
namespace {

constexpr double risk_of_one_row = 1.2;
constexpr double risk_of_two_rows = 3;
constexpr double shortest_guarded_chord = 2;

/// Against the polyline the curve must turn close to each vertex, and run straight between them. The first row lies
/// where a rounded corner would end, and each of the next three times as far on.
Array<Row> guard_polyline(const Track& track) {
  const double* const turns = track.turns();
  Array<Row> rows;
  rows.reserve(2 * track.last() + 2);
  double param = 0;
  for (std::uint32_t vertex = 0; vertex < track.last(); ++vertex) {
    const double length = track.steps()[vertex];
    const auto add = [&](double fraction) { rows.push_back({param + fraction * length, fraction, vertex, 0}); };
    const auto first_guard = [&](double turn) { return 2 / (length * std::max(turn, 1e-9)); };
    add(0);
    if (track.degree > 1 && length * std::max(turns[vertex], turns[vertex + 1]) >= 1.5) {
      for (double at = first_guard(turns[vertex]); at < 0.35; at *= 3) add(at);
      add(0.5);
      const std::size_t middle = rows.size();
      for (double at = first_guard(turns[vertex + 1]); at < 0.35; at *= 3) add(1 - at);
      std::reverse(rows.begin() + middle, rows.end());
    }
    param += length;
  }
  rows.push_back({param, 0, std::uint32_t(track.last()), 0});
  return rows;
}

/// Against the samples it bulges only from a long chord beside a sharp turn, which gets one or two rows.
Array<Row> guard_samples(const Track& track) {
  const auto last = static_cast<std::uint32_t>(track.last());
  const double *const steps = track.steps(), *const risks = track.risks();
  const double least_risk = track.degree > 1 ? risk_of_one_row : std::numeric_limits<double>::infinity();
  std::size_t most = last + 1;
  for (std::uint32_t vertex = 0; vertex < last; ++vertex) most += risks[vertex] > least_risk ? 2 : 0;
  Array<Row> rows(most);
  Row* row = rows.data();
  double param = 0;
  for (std::uint32_t vertex = 0; vertex < last; param += steps[vertex++]) {
    *row++ = {param, 0, vertex, 0};
    if (!(risks[vertex] > least_risk) || steps[vertex] < shortest_guarded_chord) continue;
    const int parts = risks[vertex] > risk_of_two_rows ? 3 : 2;
    const double share = 1.0 / parts;
    row[0] = {param + share * steps[vertex], share, vertex, 0};
    row[1] = {param + 2 * share * steps[vertex], 2 * share, vertex, 0};
    row += parts - 1;
  }
  *row++ = {param, 0, last, 0};
  rows.resize(row - rows.data());
  return rows;
}

}  // namespace

Array<Row> lay_rows(const Track& track) {
  if (track.against == Against::params) {
    Array<Row> rows(track.last() + 1);
    for (std::uint32_t vertex = 0; vertex < rows.size(); ++vertex) rows[vertex] = {track.params[vertex], 0, vertex, 0};
    return rows;
  }
  return track.against == Against::polyline ? guard_polyline(track) : guard_samples(track);
}

void bisect_gaps(Array<Row>& rows, const std::vector<bool>& split) {
  Array<Row> result;
  result.reserve(rows.size() + std::ranges::count(split, true));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i];
    result.push_back(row);
    if (i + 1 == rows.size() || !split[i]) continue;
    result.push_back({(row.param + rows[i + 1].param) / 2, row.fraction + gap_share(row, rows[i + 1]) / 2, row.vertex});
  }
  rows = std::move(result);
}

void fill_rows(Array<Row>& rows, std::size_t count) {
  while (rows.size() < count) {
    const auto width = [&](std::size_t i) { return rows[i + 1].param - rows[i].param; };
    std::size_t widest = 0;
    for (std::size_t i = 1; i + 1 < rows.size(); ++i) widest = width(i) > width(widest) ? i : widest;
    std::vector<bool> split(rows.size());
    split[widest] = true;
    bisect_gaps(rows, split);
  }
}

void reset_params(const Track& track, Array<Row>& rows) {
  if (track.against == Against::params) return;
  const auto gap = [&](std::size_t i) { return track.steps()[rows[i].vertex] * gap_share(rows[i], rows[i + 1]); };
  double total = 0, covered = 0;
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) total += gap(i);
  const double speed = (rows.back().param - rows[0].param) / total;
  for (std::size_t i = 1; i + 1 < rows.size(); ++i) {
    covered += gap(i - 1);
    rows[i].param = rows[0].param + covered * speed;
  }
}

}  // namespace batten::fitting
