// The closest point is an end of a span or a root of (C - q) . C', whose numerator is a polynomial on each span. Its
// Bernstein coefficients isolate every root, so the minimum is the global one.
#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/points.hpp"

namespace batten {
namespace {

using Bernstein = std::vector<double>;

/// Adds `scale` times the product of `a` and `b` to `sum`.
void add_product(Bernstein& sum, double scale, const Bernstein& a, const Bernstein& b) {
  const int m = static_cast<int>(a.size()) - 1;
  const int n = static_cast<int>(b.size()) - 1;
  sum.resize(m + n + 1);
  for (int i = 0; i <= m; ++i) {
    for (int j = 0; j <= n; ++j) {
      sum[i + j] += scale * a[i] * b[j] * (binomial(m, i) * binomial(n, j) / binomial(m + n, i + j));
    }
  }
}

Bernstein differences(const Bernstein& a) {
  Bernstein result(a.size() - 1);
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = a[i + 1] - a[i];
  return result;
}

/// A positive multiple of the derivative of the squared distance from `point`: A . (A' w - A w') for A = w (C - q).
Bernstein distance_slope(const Curve& span, std::span<const double> point) {
  const bool rational = !span.weights.empty();
  Bernstein slope;
  Bernstein offset(span.size());
  for (int c = 0; c < span.dim; ++c) {
    for (std::size_t i = 0; i < offset.size(); ++i) {
      offset[i] = (span.control_points[i * span.dim + c] - point[c]) * (rational ? span.weights[i] : 1);
    }
    Bernstein velocity;
    add_product(velocity, 1, differences(offset), rational ? span.weights : Bernstein{1});
    if (rational) add_product(velocity, -1, offset, differences(span.weights));
    add_product(slope, 1, offset, velocity);
  }
  return slope;
}

/// Appends the places in `range` where the polynomial may change from negative to not negative.
void rising_roots(Bernstein right, Interval range, int depth, std::vector<double>& roots) {
  const auto negative = std::find_if(right.begin(), right.end(), [](double value) { return value < 0; });
  if (std::none_of(negative, right.end(), [](double value) { return value >= 0; })) return;
  const double middle = (range.start + range.end) / 2;
  if (depth == 0) return roots.push_back(middle);
  Bernstein left(right.size());
  for (std::size_t level = 0; level < left.size(); ++level) {
    left[level] = right[0];
    for (std::size_t i = 0; i + level + 1 < right.size(); ++i) right[i] = (right[i] + right[i + 1]) / 2;
  }
  rising_roots(std::move(left), {range.start, middle}, depth - 1, roots);
  rising_roots(std::move(right), {middle, range.end}, depth - 1, roots);
}

/// The distance to the box round the control points, which no point of the span can beat.
double hull_box_distance(const Curve& span, std::span<const double> point) {
  double sum = 0;
  for (int c = 0; c < span.dim; ++c) {
    double low = span.control_points[c];
    double high = low;
    for (std::size_t i = c; i < span.control_points.size(); i += span.dim) {
      low = std::min(low, span.control_points[i]);
      high = std::max(high, span.control_points[i]);
    }
    const double gap = std::max({low - point[c], point[c] - high, 0.0});
    sum += gap * gap;
  }
  return std::sqrt(sum);
}

}  // namespace

ClosestPoint closest_point(const Curve& curve, std::span<const double> point) {
  const std::vector<Curve> spans = bezier_spans(curve);
  if (point.size() != static_cast<std::size_t>(curve.dim) || !all_finite(point)) {
    throw OptionError(fmt::format("the point must have {} finite coordinates", curve.dim));
  }
  ClosestPoint best;
  const auto consider = [&](const Curve& span, double t) {
    std::vector<double> at = evaluate(span, t);
    const double distance = point_distance(at.data(), point.data(), point.size());
    if (best.point.empty() || distance < best.distance) best = {t, distance, std::move(at)};
  };
  for (const Curve& span : spans) {
    consider(span, span.knots.front());
    consider(span, span.knots.back());
  }
  for (const Curve& span : spans) {
    if (hull_box_distance(span, point) >= best.distance) continue;
    std::vector<double> roots;
    rising_roots(distance_slope(span, point), domain(span), std::numeric_limits<double>::digits, roots);
    for (const double t : roots) consider(span, t);
  }
  return best;
}

}  // namespace batten
