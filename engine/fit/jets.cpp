#include "engine/fit/jets.hpp"

#include <algorithm>

#include "engine/fit/bezier.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

Point point_of(const Track& track, const Row& row) {
  Point result = track.point(row.vertex);
  for (int d = 0; row.fraction > 0 && d < track.frame.dim; ++d)
    result[d] += row.fraction * (track.points()[d][row.vertex + 1] - result[d]);
  return result;
}

/// The first term of a jet that runs from one row to another at an even pace.
Point pace_between(const Track& track, const Row& from, const Row& to) {
  Point result = point_of(track, to);
  const Point start = point_of(track, from);
  for (int d = 0; d < track.frame.dim; ++d)
    result[d] = (result[d] - start[d]) / ((to.param - from.param) * track.degree);
  return result;
}

}  // namespace

Jet jet_on_row(const Track& track, const Row& row) {
  Jet jet;
  jet.terms[0] = point_of(track, row);
  return jet;
}

Jet jet_at_end(const Track& track, const Row& row, const Row& inner) {
  Jet jet = jet_on_row(track, row);
  const auto& tangent = row.vertex == 0 ? track.frame.start_tangent : track.frame.end_tangent;
  if (!tangent || track.degree == 1) return jet;
  jet.order = 2;
  jet.terms[1] = pace_between(track, row, inner);
  const int centre_dim = track.frame.dim - (track.frame.has_radius ? 1 : 0);
  const double least_speed = 0.01 / (std::abs(inner.param - row.param) * track.degree);
  const double speed = std::max(distance(jet.terms[1].data(), Point{}.data(), centre_dim), least_speed);
  for (int d = 0; d < centre_dim; ++d) jet.terms[1][d] = (*tangent)[d] * speed;
  return jet;
}

Jet jet_within(const Piece& piece, std::size_t row) {
  const Track& track = *piece.track;
  const int degree = track.degree, dim = track.frame.dim;
  Jet jet = jet_on_row(track, piece.rows[row]);
  jet.order = degree;
  jet.smooth = true;
  if (!piece.solved) {
    if (degree > 1) jet.terms[1] = pace_between(track, piece.rows[row - 1], piece.rows[row + 1]);
    return jet;
  }
  const double param = piece.rows[row].param;
  const auto span = std::ranges::upper_bound(piece.inner_knots, param) - piece.inner_knots.begin();
  double knots[2 * kernels::max_fit_degree + 2] = {};
  for (int k = 0; k < 2 * degree + 2; ++k) knots[k] = piece.knot(span + k - degree - 1);
  Arc<> arc(degree, dim);
  arc.assign(knots, &piece.control_points[span * dim]);
  arc.keep_after((param - knots[degree]) / (knots[degree + 1] - knots[degree]));
  arc.take_differences();
  double scale = 1;
  for (int k = 0; k < degree; ++k, scale /= knots[degree + 1] - param) {
    for (int d = 0; d < dim; ++d) jet.terms[k][d] = arc[k][d] * scale;
  }
  return jet;
}

void blossom(const Jet& jet, const double* offsets, int count, int dim, double* result) {
  double symmetric[kernels::max_fit_degree] = {1};
  for (int j = 0; j < count; ++j) {
    for (int k = j + 1; k > 0; --k) symmetric[k] += offsets[j] * symmetric[k - 1];
  }
  for (int d = 0; d < dim; ++d) {
    result[d] = 0;
    for (int k = count; k >= 0; --k) result[d] += jet.terms[k][d] * symmetric[k];
  }
}

void junction_point(const Jet& jet, const double* junction, int place, int dim, double* result) {
  double offsets[kernels::max_fit_degree] = {};
  int count = 0;
  for (int k = place + 1 - jet.order; k <= place; ++k) {
    if (k != 0) offsets[count++] = junction[k] - *junction;
  }
  blossom(jet, offsets, count, dim, result);
}

void follow_tangents(Piece& piece) {
  const int dim = piece.track->frame.dim;
  if (!piece.head.smooth && piece.head.order == 2) {
    const double offset = piece.knot(0) - piece.rows[0].param;
    blossom(piece.head, &offset, 1, dim, &piece.control_points[dim]);
  }
  if (!piece.tail.smooth && piece.tail.order == 2) {
    const double offset = piece.knot(std::ssize(piece.inner_knots) - 1) - piece.rows.back().param;
    blossom(piece.tail, &offset, 1, dim, &piece.control_points.end()[-2 * dim]);
  }
}

}  // namespace batten::fitting
