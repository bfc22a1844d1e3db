#include "engine/fit/rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace batten::fitting {
namespace {

constexpr double risk_of_one_row = 1.5;
constexpr double risk_of_two_rows = 3;
constexpr double shortest_guarded_chord = 2;

/// Against the polyline the curve must turn close to each vertex, and run straight between them. The first row lies
/// where a rounded corner would end, and each of the next three times as far on.
Array<Row> guard_polyline(const Track& track, const double* squared_turns) {
  Array<Row> rows;
  rows.reserve(2 * track.last() + 2);
  double param = 0;
  for (std::uint32_t vertex = 0; vertex < track.last(); ++vertex) {
    const double length = track.steps()[vertex];
    const auto add = [&](double fraction) { rows.push_back({param + fraction * length, fraction, vertex, 0}); };
    const auto first_guard = [&](double turn) { return 2 / (length * std::max(turn, 1e-9)); };
    add(0);
    const double turn_before = std::sqrt(squared_turns[vertex]), turn_after = std::sqrt(squared_turns[vertex + 1]);
    if (track.degree > 1 && length * std::max(turn_before, turn_after) >= 1.5) {
      for (double at = first_guard(turn_before); at < 0.35; at *= 3) add(at);
      add(0.5);
      const std::size_t middle = rows.size();
      for (double at = first_guard(turn_after); at < 0.35; at *= 3) add(1 - at);
      std::reverse(rows.begin() + middle, rows.end());
    }
    param += length;
  }
  rows.push_back({param, 0, std::uint32_t(track.last()), 0});
  return rows;
}

/// Against the samples it bulges only from a long chord beside a sharp turn, which gets one or two rows.
Array<Row> guard_samples(const Track& track, const kernels::TurnSurvey& survey) {
  const auto last = static_cast<std::uint32_t>(track.last());
  const double *const steps = track.steps(), *const risks = survey.risks;
  Array<Row> rows(last + 1 + std::size_t(survey.total_risk));
  Row* row = rows.data();
  double param = 0;
  for (std::uint32_t vertex = 0; vertex < last; param += steps[vertex++]) {
    *row++ = {param, 0, vertex, 0};
    if (risks[vertex] <= 0) continue;
    const double share = 1 / (risks[vertex] + 1);
    row[0] = {param + share * steps[vertex], share, vertex, 0};
    row[1] = {param + 2 * share * steps[vertex], 2 * share, vertex, 0};
    row += int(risks[vertex]);
  }
  *row = {param, 0, last, 0};
  return rows;
}

}  // namespace

Array<Row> lay_rows(const Track& track) {
  if (track.against == Against::params) {
    Array<Row> rows(track.last() + 1);
    for (std::uint32_t vertex = 0; vertex < rows.size(); ++vertex) rows[vertex] = {track.params[vertex], 0, vertex, 0};
    return rows;
  }
  Columns found(2, track.last() + 1);
  kernels::TurnSurvey survey{track.polyline(),
                             track.steps(),
                             track.degree > 1 ? shortest_guarded_chord : std::numeric_limits<double>::infinity(),
                             {risk_of_one_row, risk_of_two_rows},
                             found[0],
                             found[1]};
  kernels::survey_turns(survey);
  return track.against == Against::polyline ? guard_polyline(track, found[0]) : guard_samples(track, survey);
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

}  // namespace batten::fitting
