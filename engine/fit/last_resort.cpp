#include "engine/fit/last_resort.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// How much of the reach of a row its control points spread over.
constexpr double cluster_share = 0.9;

/// A step of the parameter, at most `widest`, that is so short that the control points that a jet pins stay in reach.
double step_beside(const Track& track, const Row& row, const Jet& jet, double widest) {
  const int dim = track.frame.dim;
  const Jet on_row = jet_on_row(track, row);
  const double miss = error_between(jet.terms[0].data(), on_row.terms[0].data(), dim, track.frame.has_radius);
  const double room = std::max(track.reaches[row.vertex] - miss, 0.0) / 2 + 2e-4;
  double step = widest;
  for (int k = 1; k < jet.order; ++k) {
    const double size = 2 * jet.order * distance(jet.terms[k].data(), Point{}.data(), dim);
    if (size > 0) step = std::min(step, std::pow(room / size, 1.0 / k) / (jet.order * jet.order));
  }
  return step;
}

/// Appends the control points of row i. An end has only the half that faces inward, spread as widely.
void add_cluster(Piece& piece, std::size_t i) {
  const Track& track = *piece.track;
  const int degree = track.degree, dim = track.frame.dim;
  const std::size_t last = piece.rows.size() - 1;
  const Point at = jet_on_row(track, piece.rows[i]).terms[0];
  const Point before = jet_on_row(track, piece.rows[i > 0 ? i - 1 : i]).terms[0];
  const Point after = jet_on_row(track, piece.rows[std::min(i + 1, last)]).terms[0];
  for (int k = 0; k < degree; ++k) {
    const double place = degree > 1 ? double(k) / (degree - 1) : 0;
    const double side = i == 0 ? place : i == last ? place - 1 : degree > 1 ? 2 * place - 1 : 0;
    const Point& toward = side < 0 ? before : after;
    const double apart = error_between(at.data(), toward.data(), dim, track.frame.has_radius);
    const double spread = cluster_share * track.reaches[piece.rows[i].vertex];
    const double share = apart > 0 ? std::abs(side) * std::min(spread / apart, 1.0 / 3) : 0;
    for (int d = 0; d < dim; ++d) piece.control_points.push_back(at[d] + share * (toward[d] - at[d]));
  }
}

void pin_end(Piece& piece, const Jet& jet, double step, bool at_tail) {
  const int dim = piece.track->frame.dim;
  const std::size_t count = piece.control_points.size() / dim;
  double offsets[kernels::max_fit_degree] = {};
  for (int k = 0; k < jet.order; ++k) {
    blossom(jet, offsets, k, dim, &piece.control_points[(at_tail ? count - 1 - k : k) * dim]);
    offsets[k] = (at_tail ? -step : step) * (k + 1);
  }
}

}  // namespace

bool polyline_is_better(const Piece& piece) {
  const Track& track = *piece.track;
  const std::size_t first = piece.rows[0].vertex, last = piece.rows.back().vertex;
  const std::size_t chords = last > first ? last - first : last + track.last() - first;
  const std::size_t spans =
      piece.solved ? piece.spans() : 1 + std::ranges::count_if(piece.rows, [](const Row& row) { return row.knot > 0; });
  return track.shares.empty() && spans > track.degree * (chords + 1);
}

void follow_polyline(Piece& piece) {
  const Track& track = *piece.track;
  const int degree = track.degree;
  Array<Row>& rows = piece.rows;
  rows.erase(std::remove_if(rows.begin() + 1, rows.end() - 1, [](const Row& row) { return row.fraction > 0; }),
             rows.end() - 1);
  fill_rows(rows, 3);
  const std::size_t last = rows.size() - 1;
  if (track.against != Against::params) {
    for (std::size_t i = 1; i < last; ++i) rows[i].param = std::lerp(rows[0].param, rows[last].param, double(i) / last);
  }
  const auto even_step = [&](std::size_t i) { return (rows[i + 1].param - rows[i].param) / degree; };
  const double head_step = step_beside(track, rows[0], piece.head, even_step(0));
  const double tail_step = step_beside(track, rows[last], piece.tail, even_step(last - 1));

  piece.inner_knots.clear();
  piece.control_points.clear();
  for (std::size_t i = 0; i < last; ++i) {
    if (i > 0) piece.inner_knots.push_back(rows[i].param);
    for (int k = 1; k < degree; ++k) {
      const double from_start = rows[i].param + k * (i == 0 ? head_step : even_step(i));
      piece.inner_knots.push_back(i + 1 < last ? from_start : rows[last].param - (degree - k) * tail_step);
    }
  }
  for (std::size_t i = 0; i <= last; ++i) add_cluster(piece, i);
  pin_end(piece, piece.head, head_step, false);
  pin_end(piece, piece.tail, tail_step, true);
  piece.care = Care::last_resort;
  piece.solved = true;
}

}  // namespace batten::fitting
