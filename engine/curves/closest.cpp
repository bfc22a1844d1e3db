#include "engine/curves/closest.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <tuple>

#include "engine/curves/basis.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/geometry/bezier.hpp"
#include "engine/geometry/box.hpp"

namespace batten {
namespace {

/// The coefficients of a polynomial in the Bernstein basis.
using Bernstein = std::span<const double>;

/// Halving a span this often finds a root to the last bit.
constexpr int root_depth = std::numeric_limits<double>::digits;

/// The product of two derivatives' numerators has three times the degree.
constexpr int most_product_degree = 3 * max_degree;

double cached_binomial(int n, int k) {
  static const std::vector<double> table = [] {
    std::vector<double> values;
    for (int row = 0; row <= most_product_degree; ++row) {
      for (int column = 0; column <= row; ++column) values.push_back(binomial(row, column));
    }
    return values;
  }();
  return table[n * (n + 1) / 2 + k];
}

/// Adds `scale` times the product of `a` and `b` to `sum`.
void add_product(std::vector<double>& sum, double scale, Bernstein a, Bernstein b) {
  const int m = static_cast<int>(a.size()) - 1;
  const int n = static_cast<int>(b.size()) - 1;
  sum.resize(m + n + 1);
  for (int i = 0; i <= m; ++i) {
    for (int j = 0; j <= n; ++j) {
      sum[i + j] +=
          scale * a[i] * b[j] * (cached_binomial(m, i) * cached_binomial(n, j) / cached_binomial(m + n, i + j));
    }
  }
}

Bernstein differences(Bernstein a, double* room) {
  for (std::size_t i = 0; i + 1 < a.size(); ++i) room[i] = a[i + 1] - a[i];
  return {room, a.size() - 1};
}

/// Appends the places in `range` where the polynomial may change from negative to not negative. It overwrites the
/// coefficients, and `depth` times as many values after them.
void rising_roots(std::span<double> polynomial, Interval range, int depth, std::vector<double>& roots) {
  const auto negative = std::find_if(polynomial.begin(), polynomial.end(), [](double value) { return value < 0; });
  if (std::none_of(negative, polynomial.end(), [](double value) { return value >= 0; })) return;
  const double middle = (range.start + range.end) / 2;
  if (depth == 0) return roots.push_back(middle);
  const std::span<double> first_half(polynomial.data() + polynomial.size(), polynomial.size());
  subdivide(first_half.data(), polynomial.data(), polynomial.size(), [](double a, double b) { return (a + b) / 2; });
  rising_roots(first_half, {range.start, middle}, depth - 1, roots);
  rising_roots(polynomial, {middle, range.end}, depth - 1, roots);
}

}  // namespace

struct ClosestPointSearch::Query {
  std::span<const double> point;
  ClosestPoint best{.distance = HUGE_VAL};
  bool is_inner = true;
  std::size_t span = SIZE_MAX;
};

ClosestPointSearch::ClosestPointSearch(const Curve& curve)
    : dim_(curve.dim), spans_(bezier_spans(curve)), boxes_(4 * std::bit_ceil(spans_.size()) * dim_) {
  enclose(1, 0, spans_.size());
}

ClosestPoint ClosestPointSearch::find(std::span<const double> point) {
  Query query{point};
  search(1, 0, spans_.size(), query);
  return std::move(query.best);
}

void ClosestPointSearch::enclose(std::size_t node, std::size_t first, std::size_t end) {
  BoxN box;
  if (end - first == 1) {
    box.add(spans_[first].control_points, dim_);
  } else {
    enclose(2 * node, first, (first + end) / 2);
    enclose(2 * node + 1, (first + end) / 2, end);
    box.add({&boxes_[4 * node * dim_], 4 * dim_}, dim_);
  }
  std::copy_n(box.low.begin(), dim_, &boxes_[2 * node * dim_]);
  std::copy_n(box.high.begin(), dim_, &boxes_[(2 * node + 1) * dim_]);
}

double ClosestPointSearch::box_distance(std::size_t node, std::span<const double> point) const {
  const double* low = &boxes_[2 * node * dim_];
  double sum = 0;
  for (std::size_t c = 0; c < dim_; ++c) {
    const double gap = std::max({low[c] - point[c], point[c] - low[dim_ + c], 0.0});
    sum += gap * gap;
  }
  return std::sqrt(sum);
}

void ClosestPointSearch::search(std::size_t node, std::size_t first, std::size_t end, Query& query) {
  if (end - first == 1) return search_span(first, query);
  const std::array<std::size_t, 3> ends{first, (first + end) / 2, end};
  const std::array<double, 2> gaps{box_distance(2 * node, query.point), box_distance(2 * node + 1, query.point)};
  const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
  for (const std::size_t half : {nearer, 1 - nearer}) {
    if (gaps[half] <= query.best.distance) search(2 * node + half, ends[half], ends[half + 1], query);
  }
}

void ClosestPointSearch::search_span(std::size_t span, Query& query) {
  const Curve& arc = spans_[span];
  Evaluator evaluator(arc, 0);
  const auto consider = [&](double t, bool is_inner) {
    const double* at = evaluator.at(t);
    const double apart = distance(at, query.point.data(), dim_);
    if (!(std::tie(apart, is_inner, span) < std::tie(query.best.distance, query.is_inner, query.span))) return;
    query.best.t = t;
    query.best.distance = apart;
    query.best.point.assign(at, at + dim_);
    query.is_inner = is_inner;
    query.span = span;
  };
  consider(arc.knots.front(), false);
  consider(arc.knots.back(), false);
  find_distance_slope(arc, query.point);
  halves_.resize(slope_.size() * (root_depth + 1));
  std::copy(slope_.begin(), slope_.end(), halves_.begin());
  roots_.clear();
  rising_roots({halves_.data(), slope_.size()}, {arc.knots.front(), arc.knots.back()}, root_depth, roots_);
  for (const double t : roots_) consider(t, true);
}

/// Fills `slope_` with a positive multiple of the derivative of the squared distance from `point`. That is
/// A . (A' w - A w') for A = w (C - q).
void ClosestPointSearch::find_distance_slope(const Curve& span, std::span<const double> point) {
  const bool rational = !span.weights.empty();
  const double one[] = {1};
  double offsets[max_degree + 1], room[max_degree];
  const Bernstein offset(offsets, span.size());
  slope_.clear();
  for (std::size_t c = 0; c < dim_; ++c) {
    for (std::size_t i = 0; i < offset.size(); ++i) {
      offsets[i] = (span.control_points[i * dim_ + c] - point[c]) * (rational ? span.weights[i] : 1);
    }
    velocity_.clear();
    add_product(velocity_, 1, differences(offset, room), rational ? Bernstein(span.weights) : Bernstein(one));
    if (rational) add_product(velocity_, -1, offset, differences(span.weights, room));
    add_product(slope_, 1, offset, velocity_);
  }
}

ClosestPoint closest_point(const Curve& curve, std::span<const double> point) {
  ClosestPointSearch search(curve);
  if (point.size() != static_cast<std::size_t>(curve.dim) || !all_finite(point)) {
    throw OptionError(fmt::format("the point must have {} finite coordinates", curve.dim));
  }
  return search.find(point);
}

}  // namespace batten
