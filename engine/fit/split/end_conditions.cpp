#include "engine/fit/split/end_conditions.hpp"

#include <algorithm>

#include "engine/curves/basis.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// A condition on a row, whose derivatives are 0.
EndCondition condition_of_order(const Polyline& polyline, const Row& row, int order) {
  EndCondition condition{.order = order, .terms = PoolArray<VecN>(order)};
  condition.terms[0] = point_of(polyline, row);
  for (int k = 1; k < order; ++k) condition.terms[k] = {};
  return condition;
}

/// The first term of a condition that runs from one row to another at an even speed.
VecN velocity_between(const Polyline& polyline, const Row& from, const Row& to) {
  VecN result = point_of(polyline, to);
  const VecN start = point_of(polyline, from);
  for (int d = 0; d < polyline.frame.dim; ++d)
    result[d] = (result[d] - start[d]) / ((to.param - from.param) * polyline.degree);
  return result;
}

}  // namespace

VecN point_of(const Polyline& polyline, const Row& row) {
  VecN result = polyline.point(row.vertex);
  for (int d = 0; row.is_on_chord() && d < polyline.frame.dim; ++d)
    result[d] += row.fraction * (polyline.points()[d][row.vertex + 1] - result[d]);
  return result;
}

EndCondition condition_on_row(const Polyline& polyline, const Row& row) { return condition_of_order(polyline, row, 1); }

EndCondition condition_at_end(const Polyline& polyline, const Row& row, const Row& inner) {
  const auto& tangent = row.vertex == 0 ? polyline.frame.start_tangent : polyline.frame.end_tangent;
  EndCondition condition = condition_of_order(polyline, row, tangent && polyline.degree > 1 ? 2 : 1);
  if (condition.order == 1) return condition;
  condition.terms[1] = velocity_between(polyline, row, inner);
  const int centre_dim = polyline.centre_dim();
  // A given tangent must show even where the first chord has almost no length: it moves by a hundredth of a tolerance.
  // Beside a pin the curve would have to come back from there, and might cross itself, so it only outruns rounding.
  const bool is_held = polyline.samples.pinned != nullptr &&
                       polyline.samples.pinned[polyline.sample_of(row.vertex == 0 ? 1 : row.vertex - 1)] != 0;
  const double least_move = is_held ? std::min(0.01, 1e3 * polyline.frame.rounding) : 0.01;
  const double least_speed = least_move / (std::abs(inner.param - row.param) * polyline.degree);
  const double speed = std::max(norm(condition.terms[1].data(), centre_dim), least_speed);
  for (int d = 0; d < centre_dim; ++d) condition.terms[1][d] = (*tangent)[d] * speed;
  return condition;
}

EndCondition condition_within(const Segment& segment, std::size_t row) {
  const Polyline& polyline = *segment.polyline;
  const int degree = polyline.degree, dim = polyline.frame.dim;
  EndCondition condition = condition_of_order(polyline, segment.rows[row], degree);
  condition.smooth = true;
  if (!segment.solved) {
    if (degree > 1) condition.terms[1] = velocity_between(polyline, segment.rows[row - 1], segment.rows[row + 1]);
    return condition;
  }
  const double param = segment.rows[row].param;
  const auto span = std::ranges::upper_bound(segment.inner_knots, param) - segment.inner_knots.begin();
  double knots[2 * kernels::max_fit_degree + 2] = {};
  for (int k = 0; k < 2 * degree + 2; ++k) knots[k] = segment.knot(span + k - degree - 1);

  double basis[kernels::max_fit_degree * (kernels::max_fit_degree + 1)];
  basis_functions(knots, degree, degree, param, degree - 1, basis);
  const double* const control = &segment.control_points[span * dim];
  double scale = 1;
  for (int k = 0; k < degree; scale /= degree - k++) {
    for (int d = 0; d < dim; ++d) {
      // Taken from the first control point, so that the derivatives lose no digits to the curve's position.
      double sum = 0;
      for (int j = 1; j <= degree; ++j) sum += basis[k * (degree + 1) + j] * (control[j * dim + d] - control[d]);
      condition.terms[k][d] = k == 0 ? control[d] + sum : sum * scale;
    }
  }
  return condition;
}

void blossom(const EndCondition& condition, const double* offsets, int count, int dim, double* result) {
  double symmetric[kernels::max_fit_degree] = {1};
  for (int j = 0; j < count; ++j) {
    for (int k = j + 1; k > 0; --k) symmetric[k] += offsets[j] * symmetric[k - 1];
  }
  for (int d = 0; d < dim; ++d) {
    result[d] = 0;
    for (int k = count; k >= 0; --k) result[d] += condition.terms[k][d] * symmetric[k];
  }
}

void junction_point(const EndCondition& condition, const double* junction, int place, int dim, double* result) {
  double offsets[kernels::max_fit_degree] = {};
  int count = 0;
  for (int k = place + 1 - condition.order; k <= place; ++k) {
    if (k != 0) offsets[count++] = junction[k] - *junction;
  }
  blossom(condition, offsets, count, dim, result);
}

void follow_tangents(Segment& segment) {
  const int dim = segment.polyline->frame.dim;
  if (!segment.head.smooth && segment.head.order == 2) {
    const double offset = segment.knot(0) - segment.rows[0].param;
    blossom(segment.head, &offset, 1, dim, &segment.control_points[dim]);
  }
  if (!segment.tail.smooth && segment.tail.order == 2) {
    const double offset = segment.knot(std::ssize(segment.inner_knots) - 1) - segment.rows.back().param;
    blossom(segment.tail, &offset, 1, dim, &segment.control_points.end()[-2 * dim]);
  }
}

}  // namespace batten::engine::fit
