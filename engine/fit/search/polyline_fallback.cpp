#include "engine/fit/search/polyline_fallback.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/prepare/gaps.hpp"
#include "engine/fit/split/end_conditions.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// A row's control points spread over this part of its allowed error, which leaves room for rounding.
constexpr double cluster_share = 0.9;

/// A step of the parameter, at most `widest`, that is so short that the control points that a condition pins stay
/// within the allowed error.
double step_beside(const Polyline& polyline, const Row& row, const EndCondition& condition, double widest) {
  const int dim = polyline.frame.dim;
  const VecN on_row = point_of(polyline, row);
  const double miss = disk_distance(condition.terms[0].data(), on_row.data(), dim, polyline.frame.has_radius);
  const double allowed = polyline.allowed_errors[row.vertex];
  const double room = std::max(allowed - miss, 0.0) / 2 + 2e-4 * allowed;
  double step = widest;
  for (int k = 1; k < condition.order; ++k) {
    const double size = 2 * condition.order * norm(condition.terms[k].data(), dim);
    if (size > 0) step = std::min(step, std::pow(room / size, 1.0 / k) / (condition.order * condition.order));
  }
  return step;
}

/// Appends the control points of row i. An end has only the half that faces inward, spread as widely.
void add_cluster(Segment& segment, std::size_t i) {
  const Polyline& polyline = *segment.polyline;
  const int degree = polyline.degree, dim = polyline.frame.dim;
  const std::size_t last = segment.rows.size() - 1;
  const VecN at = point_of(polyline, segment.rows[i]);
  const VecN before = point_of(polyline, segment.rows[i > 0 ? i - 1 : i]);
  const VecN after = point_of(polyline, segment.rows[std::min(i + 1, last)]);
  for (int k = 0; k < degree; ++k) {
    const double place = degree > 1 ? double(k) / (degree - 1) : 0;
    const double side = i == 0 ? place : i == last ? place - 1 : degree > 1 ? 2 * place - 1 : 0;
    const VecN& toward = side < 0 ? before : after;
    const double apart = disk_distance(at.data(), toward.data(), dim, polyline.frame.has_radius);
    const double spread = cluster_share * polyline.allowed_errors[segment.rows[i].vertex];
    const double share = apart > 0 ? std::abs(side) * std::min(spread / apart, 1.0 / 3) : 0;
    for (int d = 0; d < dim; ++d) segment.control_points.push_back(at[d] + share * (toward[d] - at[d]));
  }
}

void pin_end(Segment& segment, const EndCondition& condition, double step, bool at_tail) {
  const int dim = segment.polyline->frame.dim;
  const std::size_t count = segment.control_points.size() / dim;
  double offsets[kernels::max_fit_degree] = {};
  for (int k = 0; k < condition.order; ++k) {
    blossom(condition, offsets, k, dim, &segment.control_points[(at_tail ? count - 1 - k : k) * dim]);
    offsets[k] = (at_tail ? -step : step) * (k + 1);
  }
}

}  // namespace

bool polyline_is_better(const Segment& segment) {
  const Polyline& polyline = *segment.polyline;
  const std::size_t first = segment.rows[0].vertex, last = segment.rows.back().vertex;
  const std::size_t chords = last > first ? last - first : last + polyline.last() - first;
  if (!segment.solved && segment.rows.size() <= polyline.degree * (chords + 1)) return false;
  const std::size_t spans = segment.solved
                                ? segment.spans()
                                : 1 + std::ranges::count_if(segment.rows, [](const Row& row) { return row.knot > 0; });
  return polyline.chord_fractions.empty() && spans > polyline.degree * (chords + 1);
}

void follow_polyline(Segment& segment) {
  const Polyline& polyline = *segment.polyline;
  const int degree = polyline.degree;
  PoolVector<Row>& rows = segment.rows;
  add_skipped_rows(polyline, rows);
  rows.erase(std::remove_if(rows.begin() + 1, rows.end() - 1, [](const Row& row) { return row.fraction > 0; }),
             rows.end() - 1);
  fill_rows(polyline, rows, 3);
  const std::size_t last = rows.size() - 1;
  if (polyline.against != Against::params) {
    for (std::size_t i = 1; i < last; ++i) rows[i].param = std::lerp(rows[0].param, rows[last].param, double(i) / last);
  }
  const auto even_step = [&](std::size_t i) { return (rows[i + 1].param - rows[i].param) / degree; };
  const double head_step = step_beside(polyline, rows[0], segment.head, even_step(0));
  const double tail_step = step_beside(polyline, rows[last], segment.tail, even_step(last - 1));

  segment.inner_knots.clear();
  segment.control_points.clear();
  for (std::size_t i = 0; i < last; ++i) {
    if (i > 0) segment.inner_knots.push_back(rows[i].param);
    for (int k = 1; k < degree; ++k) {
      const double from_start = rows[i].param + k * (i == 0 ? head_step : even_step(i));
      segment.inner_knots.push_back(i + 1 < last ? from_start : rows[last].param - (degree - k) * tail_step);
    }
  }
  for (std::size_t i = 0; i <= last; ++i) add_cluster(segment, i);
  pin_end(segment, segment.head, head_step, false);
  pin_end(segment, segment.tail, tail_step, true);
  segment.fallback = Fallback::polyline;
  segment.solved = true;
}

}  // namespace batten::engine::fit
