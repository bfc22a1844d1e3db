#include "engine/fit/rows.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// The length of the chord after a vertex, with the change of radius.
double step_length(const Track& track, std::size_t vertex) {
  if (!track.frame.has_radius) return track.vertices[vertex].chord;
  return distance(track.point(vertex), track.point(vertex + 1), track.frame.dim);
}

/// How far the unit direction of the polyline moves at a vertex: 0 straight on, 2 straight back.
double turn_at(const Track& track, std::size_t vertex) {
  const bool is_end = vertex == 0 || vertex == track.last();
  if (is_end && !track.samples.closed) return 0;
  const std::size_t before = is_end ? track.last() - 1 : vertex - 1, at = is_end ? 0 : vertex;
  const double product = step_product(track.point(before), track.point(at), track.point(at + 1), track.frame.dim);
  return std::sqrt(std::max(2 - 2 * product / (step_length(track, before) * step_length(track, at)), 0.0));
}

struct Chord {
  std::uint32_t vertex;
  double length;
  double start_turn, end_turn;
  double shortest_neighbour;
  double param, param_step;

  Row row(double fraction) const { return {param + fraction * param_step, fraction, vertex}; }
};

/// Against the polyline the curve must turn close to each vertex, and run straight between them.
void guard_polyline(const Chord& chord, std::vector<Row>& rows) {
  if (chord.length * std::max(chord.start_turn, chord.end_turn) < 2.0F) return;
  const auto first_guard = [&](double turn) { return 2.0F / (chord.length * std::max(turn, 1e-9)); };
  for (double at = first_guard(chord.start_turn); at < 0.35F; at *= 3.0F) rows.push_back(chord.row(at));
  rows.push_back(chord.row(0.5));
  const std::size_t middle = rows.size();
  for (double at = first_guard(chord.end_turn); at < 0.35F; at *= 3.0F) rows.push_back(chord.row(1 - at));
  std::reverse(rows.begin() + middle, rows.end());
}

/// Against the samples it bulges only from a long chord beside a sharp turn.
void guard_samples(const Chord& chord, std::vector<Row>& rows) {
  const double turn = std::max(chord.start_turn, chord.end_turn);
  if (chord.length < 2.0F) return;
  if (turn * std::min<double>(chord.length / chord.shortest_neighbour, 4.0F) > 3.0F) {
    rows.push_back(chord.row(1.0 / 3));
    rows.push_back(chord.row(2.0 / 3));
  } else if (turn * std::min<double>(chord.length / chord.shortest_neighbour, 4.0F) > 1.2F) {
    rows.push_back(chord.row(0.5));
  }
}

}  // namespace

std::vector<Row> lay_rows(const Track& track) {
  std::vector<Row> rows;
  rows.reserve(track.vertices.size() + track.vertices.size() / 4 + 8);
  const auto last = static_cast<std::uint32_t>(track.last());
  if (track.against == Against::params) {
    for (std::uint32_t vertex = 0; vertex <= last; ++vertex) rows.push_back({track.params[vertex], 0, vertex});
    return rows;
  }
  double param = 0, turn = turn_at(track, 0);
  for (std::uint32_t vertex = 0; vertex < last; ++vertex) {
    const double length = step_length(track, vertex), next_turn = turn_at(track, vertex + 1);
    const double neighbour = std::min(step_length(track, vertex > 0 ? vertex - 1 : vertex),
                                      step_length(track, vertex + 1 < last ? vertex + 1 : vertex));
    const Chord chord{vertex, length, turn, next_turn, neighbour, param, length};
    rows.push_back({param, 0, vertex});
    if (track.degree > 1) (track.against == Against::polyline ? guard_polyline : guard_samples)(chord, rows);
    param += chord.param_step;
    turn = next_turn;
  }
  rows.push_back({param, 0, last});
  return rows;
}

void bisect_gaps(std::vector<Row>& rows, const std::vector<bool>& split) {
  std::vector<Row> result;
  result.reserve(rows.size() + std::ranges::count(split, true));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i];
    result.push_back(row);
    if (i + 1 == rows.size() || !split[i]) continue;
    result.push_back({(row.param + rows[i + 1].param) / 2, row.fraction + gap_share(row, rows[i + 1]) / 2, row.vertex});
  }
  rows = std::move(result);
}

void fill_rows(std::vector<Row>& rows, std::size_t count) {
  while (rows.size() < count) {
    const auto width = [&](std::size_t i) { return rows[i + 1].param - rows[i].param; };
    std::size_t widest = 0;
    for (std::size_t i = 1; i + 1 < rows.size(); ++i) widest = width(i) > width(widest) ? i : widest;
    std::vector<bool> split(rows.size());
    split[widest] = true;
    bisect_gaps(rows, split);
  }
}

void reset_params(const Track& track, std::vector<Row>& rows) {
  if (track.against == Against::params) return;
  const auto gap = [&](std::size_t i) { return step_length(track, rows[i].vertex) * gap_share(rows[i], rows[i + 1]); };
  double total = 0, covered = 0;
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) total += gap(i);
  const double speed = (rows.back().param - rows[0].param) / total;
  for (std::size_t i = 1; i + 1 < rows.size(); ++i) {
    covered += gap(i - 1);
    rows[i].param = rows[0].param + covered * speed;
  }
}

}  // namespace batten::fitting
