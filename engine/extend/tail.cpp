#include "engine/extend/tail.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/curves/bundle.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::extend {
namespace {

/// True if a polynomial with these Bernstein coefficients falls below `floor`.
bool dips_below(const Curve& span, double floor, int depth) {
  const std::vector<double>& values = span.control_points;
  if (*std::min_element(values.begin(), values.end()) >= floor) return false;
  const double middle = (span.knots.front() + span.knots.back()) / 2;
  if (values.front() < floor || values.back() < floor || depth == 0) return true;
  const auto [left, right] = split(span, middle);
  return dips_below(left, floor, depth - 1) || dips_below(right, floor, depth - 1);
}

/// The span run on over `degree` more spans, with the columns from `dim` on held at the last value that it needs.
Curve levelled_span(const Curve& span, int dim, double step) {
  const int degree = span.degree;
  std::vector<double> knots(span.knots.begin(), span.knots.end() - degree);
  for (int k = 1; k <= 2 * degree; ++k) knots.push_back(span.knots.back() + std::min(k, degree) * step);
  Curve longer = respline(span, std::move(knots), degree);
  const auto held = longer.control_points.begin() + degree * span.dim;
  for (int k = 1; k <= degree; ++k) std::copy(held + dim, held + span.dim, held + k * span.dim + dim);
  return longer;
}

/// True if the weight and the radius level off within a factor of two of where they were, with no weight lost.
bool levels_off_gently(const Curve& span, const Curve& longer, Columns columns) {
  for (int c = columns.dim; c < span.dim; ++c) {
    const double before = end_point(span)[c];
    const double after = end_point(longer)[c];
    if (after < before / 2 || (before > 0 && after > 2 * before)) return false;
  }
  for (std::size_t j = 1; columns.weight && j <= longer.size(); ++j) {
    if (longer.control_points[j * span.dim - 1] <= 0) return false;
  }
  return true;
}

}  // namespace

void load_open_curve(const CurveBatch& curves, std::size_t index, End end, Curve& curve) {
  load_valid_curve(curves, index, curve);
  const bool clamped =
      curve.knots.front() == curve.knots[curve.degree] && curve.knots.back() == curve.knots.end()[-curve.degree - 1];
  if (curve.closed || (!clamped && is_periodic(curve)))
    throw Failure(Status::invalid_curve, "the curve is closed, and has no end to extend");
  if (!clamped) curve = clamp(curve);
  if (end == End::start) curve = mirrored(std::move(curve));
}

void take_tail(const Curve& curve, SplineProblem& tail) {
  const std::size_t order = curve.degree + 1;
  const std::size_t first = curve.knots.size() - 2 * order;
  const double* origin = end_point(curve);
  tail.reset(curve.degree, columns_of(curve).width());
  tail.fixed = order;
  tail.knots.assign(&curve.knots[first], &curve.knots[first + order + 1]);
  tail.points.resize(order * tail.width);
  const std::size_t dim = curve.dim;
  const Columns columns = columns_of(curve);
  const double* point = &curve.control_points[first * dim];
  double* row = tail.points.data();
  for (std::size_t j = first; j < first + order; ++j) {
    const double weight = columns.weight ? curve.weights[j] : 1;
    for (std::size_t c = 0; c < dim; ++c) *row++ = weight * (*point++ - origin[c]);
    if (columns.radius) *row++ = weight * curve.radii[j];
    if (columns.weight) *row++ = weight;
  }
}

Curve tail_span(const SplineProblem& tail) {
  Curve span{tail.degree, tail.width, tail.knots, tail.points};
  span.knots.insert(span.knots.end(), tail.degree, tail.knots.back());
  return span;
}

void put_tail(const SplineProblem& tail, Curve& curve) {
  const Columns columns = columns_of(curve);
  const std::size_t count = tail.count();
  const std::size_t first = curve.knots.size() - 2 * (curve.degree + 1);
  const auto weight = [&](std::size_t j) { return columns.weight ? tail.points[(j + 1) * tail.width - 1] : 1; };
  for (std::size_t j = 0; columns.weight && j < count; ++j) {
    if (weight(j) > 0) continue;
    throw Failure(Status::no_solution,
                  fmt::format("weight {} would be {:.3g}, which is not positive", first + j, weight(j)));
  }
  double origin[max_dimensions];
  std::copy_n(end_point(curve), curve.dim, origin);
  curve.knots.resize(first + tail.knots.size());
  std::copy(tail.knots.begin(), tail.knots.end(), &curve.knots[first]);
  curve.control_points.resize((first + count) * curve.dim);
  if (columns.radius) curve.radii.resize(first + count);
  if (columns.weight) curve.weights.resize(first + count);
  // The first two control points do not depend on the knots beyond the joint, and keep their bits.
  for (std::size_t j = 2; j < count; ++j) {
    const double* row = &tail.points[j * tail.width];
    double* point = &curve.control_points[(first + j) * curve.dim];
    for (int c = 0; c < curve.dim; ++c) point[c] = origin[c] + (columns.weight ? row[c] / weight(j) : row[c]);
    if (columns.radius) curve.radii[first + j] = row[curve.dim] / weight(j);
    if (columns.weight) curve.weights[first + j] = weight(j);
  }
}

bool radius_turns_negative(const SplineProblem& tail, Columns columns) {
  if (!columns.radius) return false;
  Curve radius{tail.degree, 1, tail.knots};
  for (std::size_t j = 0; j < tail.count(); ++j)
    radius.control_points.push_back(tail.points[j * tail.width + columns.dim]);
  const double floor = -1e-9 * largest_magnitude(radius.control_points);
  if (*std::min_element(radius.control_points.begin(), radius.control_points.end()) >= floor) return false;
  for (Curve& span : bezier_spans(segment(radius, {tail.knots[tail.degree + 1], tail.knots.back()}))) {
    span.knots = clamped_knots({}, {0, 1}, span.degree);
    if (dips_below(span, floor, 30)) return true;
  }
  return false;
}

bool is_wild(const SplineProblem& tail, Columns columns, double chord) {
  constexpr double most_share = 0.5;
  const std::size_t degree = tail.degree, width = tail.width;
  const double* const t = tail.knots.data();
  // The legs of the control polygon become the derivatives at the end, each times its share in the last control point
  // that they fix.
  double rows[(max_degree + 1) * kernels::max_spline_width], factor = 1, excess = 0;
  std::copy_n(tail.points.data(), (degree + 1) * width, rows);
  for (std::size_t k = 1; k < degree; ++k) {
    for (std::size_t j = degree; j >= k; --j) {
      const double scale = 1 / (t[degree + 1] - t[j]);
      for (int c = 0; c < columns.dim; ++c)
        rows[j * width + c] = (rows[j * width + c] - rows[(j - 1) * width + c]) * scale;
    }
    factor *= t[2 * degree + 1 - k] - t[degree + 1];
    if (k > 1) excess += factor * norm(&rows[degree * width], columns.dim);
  }
  return excess > most_share * chord * (columns.weight ? tail.points[(degree + 1) * width - 1] : 1);
}

void straighten(Curve& curve, double chord) {
  const Columns columns = columns_of(curve);
  const std::size_t degree = curve.degree, width = columns.width(), count = curve.size();
  const double joint = curve.knots.back();
  Curve lines = lift(curve);
  BundlePoint end;
  end.measure(lines, columns, joint, curve.degree - 1);
  const double step = std::max(
      std::min(end.tame_step(curve.degree - 1, std::vector<double>(curve.dim)), joint - curve.knots[count - 1]),
      1e3 * double_epsilon * std::abs(joint));
  std::vector<double> knots;
  for (std::size_t k = 1; k <= degree + 1; ++k) knots.push_back(joint + double(k) * step / double(degree - 1));
  // Rounding in the last span grows over the chord by the ratio of their lengths, to the power of degree - 1.
  constexpr double most_rounding = 1e-6, most_share = 0.1, growth = 4;
  const double rounding = double_epsilon * (largest_magnitude(end.cartesian(0)) / chord + 1);
  const double wanted =
      chord / end.speed * std::min(std::pow(rounding / most_rounding, 1 / double(degree - 1)), most_share);
  for (double span = step / double(degree - 1); span < wanted;) {
    span = std::min(growth * span, wanted);
    knots.push_back(knots.back() + span);
  }
  add_spans(lines, knots);
  for (std::size_t j = count; j < lines.size(); ++j) {
    double* const row = &lines.control_points[j * width];
    std::copy_n(row - width, width, row);
    const double way =
        (lines.knots[j + degree] - lines.knots[j]) / double(degree) * (columns.weight ? row[width - 1] : 1);
    for (int c = 0; c < curve.dim; ++c) row[c] += way * end.cartesian(1)[c];
  }
  curve = project(std::move(lines), columns);
}

void level_off(Curve& curve, double room) {
  const Columns columns = columns_of(curve);
  if (columns.width() == columns.dim) return;
  SplineProblem tail;
  take_tail(curve, tail);
  const Curve span = tail_span(tail);
  const Interval range = domain(span);
  double step = std::min(room, range.end - range.start) / curve.degree;
  for (int halving = 0; halving < 20 && range.end + step / 4 > range.end; ++halving, step /= 2) {
    Curve longer = levelled_span(span, columns.dim, step);
    if (!levels_off_gently(span, longer, columns)) continue;
    tail.knots = std::move(longer.knots);
    tail.points = std::move(longer.control_points);
    return put_tail(tail, curve);
  }
}

}  // namespace batten::engine::extend
