// The point of a curve that is nearest to a given one: over the whole curve, or downhill from a parameter.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "batten/toolkit.hpp"

namespace batten {

/// The global search, for many points on one curve.
///
/// The closest point is an end of a span or a root of (C - q) . C', whose numerator is a polynomial on each span. Its
/// Bernstein coefficients isolate every root (Lane and Riesenfeld 1981), so the minimum is the global one. A tree of
/// boxes round the spans' control points rules out most spans, so a search usually takes logarithmic time.
class ClosestPointSearch {
 public:
  /// Throws Error if the curve is not valid.
  explicit ClosestPointSearch(const Curve& curve);

  /// `point` must be finite, and have the curve's dimension. Of points that are equally near, the end of a span comes
  /// before a point inside one, and then the lower parameter.
  ClosestPoint find(std::span<const double> point);

 private:
  struct Query;

  void enclose(std::size_t node, std::size_t first, std::size_t end);
  double box_distance(std::size_t node, std::span<const double> point) const;
  void search(std::size_t node, std::size_t first, std::size_t end, Query& query);
  void search_span(std::size_t span, Query& query);
  void find_distance_slope(const Curve& span, std::span<const double> point);

  std::size_t dim_;
  std::vector<Curve> spans_;
  std::vector<double> boxes_;  ///< [nodes, 2, dim], as a heap: the children of node i are 2i and 2i + 1.
  std::vector<double> slope_, velocity_, halves_, roots_;  ///< Working space.
};

/// A curve at one parameter, as seen from a point q.
struct Residual {
  double squared_distance;  ///< |q - C|^2
  double along;             ///< (q - C) . C'
  double squared_speed;     ///< |C'|^2
};

/// The local search, which is parameter correction (Hoschek 1988): up to `steps` Gauss-Newton steps from `at`, for as
/// long as they help. It stays on the branch of the curve that it starts on. `residual(at)` gives a Residual, and
/// `advance(at, step)` the place that is `step` further on, as far as the curve allows. Returns the squared distance.
template <class Place, class Measure, class Advance>
double descend_to_foot(Place& at, int steps, const Measure& residual, const Advance& advance) {
  constexpr double least_gain = 1e-3;  // A step that would remove less of the squared distance is not worth taking.
  Residual here = residual(at);
  for (int step = 0; step < steps; ++step) {
    if (!(here.along * here.along > least_gain * here.squared_speed * here.squared_distance)) break;
    const Place next = advance(at, here.along / here.squared_speed);
    const Residual there = residual(next);
    if (!(there.squared_distance < here.squared_distance)) break;
    at = next;
    here = there;
  }
  return here.squared_distance;
}

}  // namespace batten
