#include "engine/fit/split/splice.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/split/end_conditions.hpp"

namespace batten::engine::fit {
namespace {

/// A new row stays this share of its gap away from the rows on either side.
constexpr double least_share = 0.05;

/// Sets the control points that have knot number `knot` among theirs, which is -1 at the head.
void follow_condition(Segment& segment, std::ptrdiff_t knot, const EndCondition& condition) {
  const int degree = segment.polyline->degree, dim = segment.polyline->frame.dim;
  double knots[2 * kernels::max_fit_degree] = {};
  for (int k = 1 - degree; k < degree; ++k) knots[degree + k] = segment.knot(knot + k);
  for (int j = 0; j < degree; ++j) {
    junction_point(condition, knots + degree, j, dim, &segment.control_points[(knot + 1 + j) * dim]);
  }
}

/// Makes sure that a row sits on the knot, and returns its place; or 0.
std::size_t row_on_knot(PoolVector<Row>& rows, double knot) {
  const auto after = std::ranges::lower_bound(rows, knot, {}, &Row::param);
  const std::size_t place = after - rows.begin();
  if (place == 0 || place == rows.size()) return 0;
  if (after->param == knot) return place + 1 < rows.size() ? place : 0;
  const Row before = after[-1];
  const double share = (knot - before.param) / (after->param - before.param);
  if (share < least_share || share > 1 - least_share) return 0;
  after->knot = 0;
  rows.insert(after, {knot, before.fraction + share * gap_fraction(before, *after), before.vertex, 1});
  return place;
}

}  // namespace

std::optional<Segment> split_segment(Segment& segment, std::size_t knot) {
  const int degree = segment.polyline->degree, dim = segment.polyline->frame.dim;
  const bool has_room = int(knot) + 1 >= segment.head.order && int(segment.spans() - knot) - 1 >= segment.tail.order;
  const std::size_t rows = segment.rows.size(),
                    row = has_room ? row_on_knot(segment.rows, segment.inner_knots[knot]) : 0;
  if (row == 0) return std::nullopt;

  Segment next{
      .polyline = segment.polyline, .head = condition_within(segment, row), .tail = segment.tail, .solved = true};
  next.head.on_own_row = segment.rows.size() > rows;
  next.rows.assign(segment.rows.begin() + row, segment.rows.end());
  next.inner_knots.assign(segment.inner_knots.begin() + knot + 1, segment.inner_knots.end());
  next.control_points.assign(segment.control_points.begin() + (knot + 1) * dim, segment.control_points.end());
  follow_condition(next, -1, next.head);

  segment.tail = next.head;
  segment.rows.resize(row + 1);
  segment.inner_knots.resize(knot);
  segment.control_points.resize((knot + 1 + degree) * dim);
  follow_condition(segment, std::ptrdiff_t(knot), segment.tail);
  return next;
}

std::size_t merge_segments(Segment& segment, const Segment& next) {
  const int degree = segment.polyline->degree, dim = segment.polyline->frame.dim;
  const std::size_t knot = segment.inner_knots.size();
  std::size_t row = segment.rows.size() - 1;
  segment.rows.pop_back();
  segment.rows.insert(segment.rows.end(), next.rows.begin(), next.rows.end());
  segment.inner_knots.push_back(next.rows[0].param);
  segment.inner_knots.insert(segment.inner_knots.end(), next.inner_knots.begin(), next.inner_knots.end());
  segment.control_points.insert(segment.control_points.end(), next.control_points.begin() + degree * dim,
                                next.control_points.end());
  follow_condition(segment, std::ptrdiff_t(knot), next.head);
  segment.tail = next.tail;
  if (next.head.on_own_row) segment.rows.erase(segment.rows.begin() + std::exchange(row, 0));
  return row;
}

void shift_segment(Segment& segment, double offset) {
  for (Row& row : segment.rows) row.param += offset;
  for (double& knot : segment.inner_knots) knot += offset;
}

}  // namespace batten::engine::fit
