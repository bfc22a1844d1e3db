#include "engine/fit/splice.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"

namespace batten::fitting {
namespace {

/// A new row stays this share of its gap away from the rows on either side.
constexpr double least_share = 0.05;

/// Sets the control points that have knot number `knot` among theirs, which is -1 at the head.
void follow_jet(Piece& piece, std::ptrdiff_t knot, const Jet& jet) {
  const int degree = piece.track->degree, dim = piece.track->frame.dim;
  double knots[2 * kernels::max_fit_degree] = {};
  for (int k = 1 - degree; k < degree; ++k) knots[degree + k] = piece.knot(knot + k);
  for (int j = 0; j < degree; ++j) {
    junction_point(jet, knots + degree, j, dim, &piece.control_points[(knot + 1 + j) * dim]);
  }
}

/// Makes sure that a row sits on the knot, and returns its place; or 0.
std::size_t row_on_knot(Array<Row>& rows, double knot) {
  const auto after = std::ranges::lower_bound(rows, knot, {}, &Row::param);
  const std::size_t place = after - rows.begin();
  if (place == 0 || place == rows.size()) return 0;
  if (after->param == knot) return place + 1 < rows.size() ? place : 0;
  const Row before = after[-1];
  const double share = (knot - before.param) / (after->param - before.param);
  if (share < least_share || share > 1 - least_share) return 0;
  after->knot = 0;
  rows.insert(after, {knot, before.fraction + share * gap_share(before, *after), before.vertex, 1});
  return place;
}

}  // namespace

std::optional<Piece> split_piece(Piece& piece, std::size_t knot) {
  const int degree = piece.track->degree, dim = piece.track->frame.dim;
  const bool has_room = int(knot) + 1 >= piece.head.order && int(piece.spans() - knot) - 1 >= piece.tail.order;
  const std::size_t rows = piece.rows.size(), row = has_room ? row_on_knot(piece.rows, piece.inner_knots[knot]) : 0;
  if (row == 0) return std::nullopt;

  Piece next{.track = piece.track, .head = jet_within(piece, row), .tail = piece.tail, .solved = true};
  next.head.on_own_row = piece.rows.size() > rows;
  next.rows.assign(piece.rows.begin() + row, piece.rows.end());
  next.inner_knots.assign(piece.inner_knots.begin() + knot + 1, piece.inner_knots.end());
  next.control_points.assign(piece.control_points.begin() + (knot + 1) * dim, piece.control_points.end());
  follow_jet(next, -1, next.head);

  piece.tail = next.head;
  piece.rows.resize(row + 1);
  piece.inner_knots.resize(knot);
  piece.control_points.resize((knot + 1 + degree) * dim);
  follow_jet(piece, std::ptrdiff_t(knot), piece.tail);
  return next;
}

std::size_t merge_pieces(Piece& piece, const Piece& next) {
  const int degree = piece.track->degree, dim = piece.track->frame.dim;
  const std::size_t knot = piece.inner_knots.size();
  std::size_t row = piece.rows.size() - 1;
  piece.rows.pop_back();
  piece.rows.insert(piece.rows.end(), next.rows.begin(), next.rows.end());
  piece.inner_knots.push_back(next.rows[0].param);
  piece.inner_knots.insert(piece.inner_knots.end(), next.inner_knots.begin(), next.inner_knots.end());
  piece.control_points.insert(piece.control_points.end(), next.control_points.begin() + degree * dim,
                              next.control_points.end());
  follow_jet(piece, std::ptrdiff_t(knot), next.head);
  piece.tail = next.tail;
  if (next.head.on_own_row) piece.rows.erase(piece.rows.begin() + std::exchange(row, 0));
  return row;
}

void shift_piece(Piece& piece, double offset) {
  for (Row& row : piece.rows) row.param += offset;
  for (double& knot : piece.inner_knots) knot += offset;
}

}  // namespace batten::fitting
