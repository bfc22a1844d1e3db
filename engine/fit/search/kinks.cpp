#include "engine/fit/search/kinks.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "engine/curves/basis.hpp"
#include "engine/geometry/bezier.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances.
constexpr double kink_radius = 0.125;
constexpr int most_kink_halvings = 10;

template <class Arc>
VecN leg_of(const Arc& arc, int from, int to) {
  VecN leg{};
  for (int d = 0; d < arc.dim(); ++d) leg[d] = arc[to][d] - arc[from][d];
  return leg;
}

/// At the end of an arc whose first two legs, from there, are given.
bool is_sharp_end(const VecN& first, const VecN& second, int degree, int dim) {
  const double squared = dot(first.data(), first.data(), dim), product = dot(first.data(), second.data(), dim);
  const double squared_wedge = squared * dot(second.data(), second.data(), dim) - product * product;
  const double factor = kink_radius * (degree - 1) / degree;
  return factor * factor * squared_wedge > squared * squared * squared;
}

/// The curvature is at most the acceleration over the squared speed, and the legs bound both.
template <class Arc>
bool is_surely_blunt(const Arc& arc) {
  const int degree = arc.degree(), dim = arc.dim();
  const VecN chord = leg_of(arc, 0, degree);
  double slowest = HUGE_VAL, squared_change = 0;
  VecN before = leg_of(arc, 0, 1);
  for (int k = 0; k < degree; ++k) {
    const VecN leg = leg_of(arc, k, k + 1);
    slowest = std::min(slowest, dot(leg.data(), chord.data(), dim));
    squared_change = std::max(squared_change, squared_distance(leg.data(), before.data(), dim));
    before = leg;
  }
  return slowest > 0 && kink_radius * (degree - 1) * std::sqrt(squared_change) * dot(chord.data(), chord.data(), dim) <=
                            degree * slowest * slowest;
}

template <class Arc>
bool arc_has_kink(Arc arc, int halvings = 0) {
  if (is_surely_blunt(arc)) return false;
  const int p = arc.degree();
  if (is_sharp_end(leg_of(arc, 0, 1), leg_of(arc, 1, 2), p, arc.dim()) ||
      is_sharp_end(leg_of(arc, p, p - 1), leg_of(arc, p - 1, p - 2), p, arc.dim()))
    return true;
  if (halvings == most_kink_halvings) return false;
  const Arc first = arc.take_before(0.5);
  return arc_has_kink(first, halvings + 1) || arc_has_kink(arc, halvings + 1);
}

/// The centres of one span.
template <class Arc>
Arc span_of(const Segment& segment, std::ptrdiff_t span) {
  const int degree = segment.polyline->degree, dim = segment.polyline->frame.dim;
  double knots[2 * max_arc_degree + 2] = {}, arguments[max_arc_degree] = {}, shares[max_arc_degree + 1] = {};
  for (int k = 0; k < 2 * degree + 2; ++k) knots[k] = segment.knot(span - 1 - degree + k);
  Arc arc(degree, segment.polyline->centre_dim());
  for (int k = 0; k <= degree; ++k) {
    for (int j = 0; j < degree; ++j) arguments[j] = knots[degree + (j < k ? 1 : 0)];
    blossom_shares(std::span(knots).first(2 * degree + 2), degree, degree, arguments, shares);
    for (int j = 0; j <= degree; ++j) {
      for (int d = 0; d < arc.dim(); ++d) arc[k][d] += shares[j] * segment.control_points[(span + j) * dim + d];
    }
  }
  return arc;
}

template <class Arc>
bool any_span_has_kink(const Segment& segment) {
  for (std::size_t span = 0; span < segment.spans(); ++span) {
    if (arc_has_kink(span_of<Arc>(segment, std::ptrdiff_t(span)))) return true;
  }
  return false;
}

}  // namespace

bool has_kink(const Segment& segment) {
  const Polyline& polyline = *segment.polyline;
  if (polyline.degree < 2) return false;
  if (polyline.degree != 3 || polyline.centre_dim() > 3) return any_span_has_kink<BezierArc<>>(segment);
  return polyline.centre_dim() == 2 ? any_span_has_kink<BezierArc<3, 2>>(segment)
                                    : any_span_has_kink<BezierArc<3, 3>>(segment);
}

}  // namespace batten::engine::fit
