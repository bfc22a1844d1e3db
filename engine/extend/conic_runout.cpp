#include "engine/extend/conic_runout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/curves/knots.hpp"
#include "engine/extend/runout_limits.hpp"

namespace batten::engine::extend {
namespace {

/// A point of the osculating plane, as its ways along the end's tangent and curvature vector.
struct PlanePoint {
  double along, inward;
};

/// The quadratic arcs of a circle, each of at most a quarter turn. A straight line is the case of no curvature.
class ConicSpans {
 public:
  ConicSpans(double length, double curvature)
      : count(std::max(int(std::ceil(curvature * length * (2 / std::numbers::pi))), 1)),
        squared_curvature_(curvature * curvature) {
    const double half = curvature * length / (2 * count);
    weight = curvature > 0 ? std::cos(half) : 1;
    half_chord = curvature > 0 ? std::sin(half) / curvature : length / 2;
  }

  /// Moves `points` on to the next arc.
  void advance() {
    const PlanePoint from = points[0] = points[2];
    const double cosine = 1 - squared_curvature_ * from.inward, leg = half_chord / weight;
    const double ahead = 2 * half_chord * weight, aside = 2 * half_chord * half_chord;
    points[1] = {from.along + leg * cosine, from.inward + leg * from.along};
    points[2] = {from.along + ahead * cosine - aside * squared_curvature_ * from.along,
                 from.inward + ahead * from.along + aside * cosine};
  }

  int count;
  double weight;  ///< Of the middle control point.
  double half_chord;
  PlanePoint points[3] = {};

 private:
  double squared_curvature_;
};

}  // namespace

void add_conic_runout(Curve& lines, Columns columns, double length, bool bends, BundlePoint& end) {
  const double joint = lines.knots.back();
  end.measure(lines, columns, joint, 2);
  expect_room_to_run(lines, end, length);
  double curvature = bends ? end.length(end.bend) : 0;
  if (curvature * length <= 1e-10) curvature = 0;
  expect_few_turns(curvature * length);
  // Dividing all lines by their mean weight changes no point, and leaves a surface of revolution with constant weights.
  double mean[3] = {};
  for (std::size_t line = 0; line < end.lines; ++line) {
    for (int k = 0; k < 3; ++k) mean[k] += end.weight(line, k);
  }
  const double slope = mean[1] / mean[0], second = mean[2] / mean[0], per_speed = 1 / end.speed;
  if (curvature > 0 && lines.degree == 1) lines = raise_degree(lines, 2);
  const int degree = lines.degree;
  const std::size_t width = lines.dim, first = lines.control_points.size();
  const bool adds_weights = curvature > 0 && !columns.weight;
  if (adds_weights) lines.weights.assign(lines.size(), 1);

  ConicSpans conic(length, curvature);
  lines.control_points.resize(first + conic.count * degree * width);
  lines.knots.pop_back();
  double* row = &lines.control_points[first];
  const double per_pair = 1.0 / std::max(degree * (degree - 1), 1);
  const double *const value = end.lifted(0).data(), *const rates = end.lifted(1).data();
  for (int span = 1; span <= conic.count; ++span) {
    conic.advance();
    for (int j = 1; j <= degree; ++j, row += width) {
      // Raising the quadratic to the bundle's degree gives each of its control points this share.
      const double shares[] = {(degree - j) * (degree - j - 1) * per_pair,
                               2 * conic.weight * j * (degree - j) * per_pair, degree > 1 ? j * (j - 1) * per_pair : 1};
      const double weight = curvature > 0 ? shares[0] + shares[1] + shares[2] : 1,
                   scale = adds_weights ? 1 / weight : 1;
      double x = 0, y = 0;
      for (int k = 0; k < 3; ++k) x += shares[k] * conic.points[k].along, y += shares[k] * conic.points[k].inward;
      x *= scale * per_speed;
      y *= curvature > 0 ? scale * per_speed * per_speed : 0;
      for (std::size_t c = 0; c < width; ++c) {
        const double rate = rates[c] - slope * value[c],
                     change = end.lifted(2)[c] - 2 * slope * rate - second * value[c];
        const bool is_radius = columns.radius && int(c) % columns.width() == columns.dim;
        row[c] = (adds_weights ? 1 : weight) * value[c] +
                 (is_radius ? 0 : x * rate + y * (change - end.acceleration * per_speed * rate));
      }
      if (adds_weights) lines.weights.push_back(weight);
      lines.knots.push_back(joint + span * 2 * conic.half_chord * per_speed);
    }
  }
  lines.knots.push_back(lines.knots.back());
}

}  // namespace batten::engine::extend
