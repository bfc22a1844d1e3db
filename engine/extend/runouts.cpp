#include "engine/extend/runouts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/follow.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/curves/split_join.hpp"

namespace batten::engine::extend {
namespace {

/// In radians. An extension that would turn by more is refused, since it would need that many spans.
constexpr double most_runout_turn = 1000;

void expect_few_turns(double turn) {
  if (!(turn <= most_runout_turn))
    throw Failure(Status::no_solution, "the extension would go round its circle hundreds of times");
}

/// Gives each line of a polynomial bundle the weight 1.
void add_weights(Curve& lines, std::size_t step) {
  std::vector<double> points;
  for (std::size_t i = 0; i < lines.control_points.size(); ++i) {
    points.push_back(lines.control_points[i]);
    if ((i + 1) % step == 0) points.push_back(1);
  }
  lines.dim += lines.dim / int(step);
  lines.control_points = std::move(points);
}

}  // namespace

Runout::Result Runout::add(Curve& lines, Columns columns, ExtendShape shape, double length, double overshoot) {
  const double joint = lines.knots.back();
  end_.measure(lines, columns, joint, shape == ExtendShape::smooth ? lines.degree : 2);
  const double size = largest_magnitude(end_.cartesian(0)), span = joint - lines.knots[lines.size() - 1];
  if (!(end_.speed * span > 64 * double_epsilon * size))
    throw Failure(Status::invalid_curve, "the tangent at the end is zero, so there is no direction to go on in");
  if (!(length > 1e7 * double_epsilon * std::max(size, std::abs(joint) * end_.speed)))
    throw Failure(Status::unstable, "the length is lost in the rounding of the coordinates or the knots");
  if (shape != ExtendShape::smooth || lines.degree == 1) {
    const double curvature = end_.length(end_.bend);
    return {add_conic(lines, length, shape == ExtendShape::arc && curvature * length > 1e-10 ? curvature : 0), true};
  }
  bend_ = end_.bend;
  const bool is_usual = length <= end_.speed * span || find_usual_bend(lines, length);
  if (is_usual && add_one_span(lines, length)) return {columns, true};
  follow_circle(lines, overshoot * length);
  return {columns, false};
}

/// Returns true if the end is bent about as the last `length` of the bundle is, or less. Otherwise sets `bend_` to that
/// stretch's.
bool Runout::find_usual_bend(const Curve& lines, double length) {
  // In radians over the extension, and as a factor.
  constexpr double most_extra_turn = 0.25, most_factor = 1.5;
  const double turn = end_.length(end_.bend) * length;
  if (turn <= most_extra_turn) return true;
  const std::size_t width = lines.dim;
  std::size_t first = lines.size() - 1;
  for (double way = 0; first > 0 && way < length * end_.weight(0); --first)
    way += distance(&lines.control_points[first * width], &lines.control_points[(first - 1) * width], width) /
           std::sqrt(double(end_.lines));
  const double from =
      std::accumulate(&lines.knots[first + 1], &lines.knots[first + lines.degree] + 1, 0.0) / lines.degree;
  back_.measure(lines, end_.columns, from, 0);
  middle_.measure(lines, end_.columns, (from + lines.knots.back()) / 2, 0);
  // The circle through the three points.
  std::vector<double> a(end_.size()), b(end_.size());
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] = back_.cartesian(0)[i] - middle_.cartesian(0)[i], b[i] = end_.cartesian(0)[i] - middle_.cartesian(0)[i];
  const double aa = end_.inner(a, a), bb = end_.inner(b, b), ab = end_.inner(a, b),
               sides = aa * bb * (aa + bb - 2 * ab);
  const double usual_turn = sides > 0 ? 2 * length * std::sqrt(std::max(aa * bb - ab * ab, 0.0) / sides) : 0;
  if (turn <= most_factor * usual_turn + most_extra_turn) return true;
  for (double& value : bend_) value *= usual_turn / turn;
  return false;
}

/// The speed of the polynomial in `taylor_`, or NaN if it has not kept its pace, its direction and its weights.
double Runout::tame_speed(double t) const {
  constexpr double least_pace = 0.5, most_pace = 2, least_cosine = 0.75;
  const Columns columns = end_.columns;
  const std::size_t step = columns.width(), width = end_.lines * step;
  double squared = 0, forward = 0;
  for (std::size_t line = 0; line < end_.lines; ++line) {
    const auto evaluate = [&](std::size_t c) {
      double value = 0, slope = 0;
      for (std::size_t i = taylor_.size() + line * step + c; i >= width;)
        slope = slope * t + value, value = value * t + taylor_[i -= width];
      return std::pair(value, slope);
    };
    const auto [weight, weight_slope] = columns.weight ? evaluate(step - 1) : std::pair(1.0, 0.0);
    if (columns.weight && !(weight > least_pace * end_.weight(line))) return NAN;
    for (int c = 0; c < columns.dim; ++c) {
      const auto [value, slope] = evaluate(c);
      const double velocity = columns.weight ? (slope - value * weight_slope / weight) / weight : slope;
      squared += velocity * velocity;
      forward += velocity * end_.tangent[line * columns.dim + c];
    }
  }
  const double share = 1 / double(end_.lines), speed = std::sqrt(squared * share);
  return speed > least_pace * end_.speed && speed < most_pace * end_.speed && forward * share > least_cosine * speed
             ? speed
             : NAN;
}

bool Runout::add_one_span(Curve& lines, double length) {
  constexpr int most_steps = 12;
  constexpr double precision = 1e-8;
  const std::size_t width = lines.dim, degree = lines.degree;
  const double joint = lines.knots.back(),
               trusted = std::min(end_.speed * (joint - lines.knots[lines.size() - 1]) / length, 1.0);
  taylor_.resize((degree + 1) * width);
  double factorial = 1;
  for (std::size_t k = 0; k <= degree; factorial *= double(++k)) {
    for (std::size_t c = 0; c < width; ++c) taylor_[k * width + c] = end_.lifted(int(k))[c] / factorial;
  }
  const bool is_plain_cubic = degree == 3 && width == end_.size();
  const double kept = trusted * trusted, turning = end_.inner(end_.bend, end_.bend) * end_.speed * end_.speed;
  for (std::size_t c = 0; c < width && trusted < 1; ++c) {
    const double of_circle =
        is_plain_cubic ? end_.speed * (3 * end_.acceleration * end_.bend[c] - turning * end_.tangent[c]) / 6 : 0;
    taylor_[degree * width + c] = kept * taylor_[degree * width + c] + (1 - kept) * of_circle;
  }
  // Without its highest derivative a quadratic is straight, and a rational curve is no conic.
  if (trusted < 1 && (degree == 2 || end_.columns.weight)) return false;

  double step = length / end_.speed;
  for (int round = 0;; ++round) {
    // The first round only has to come near.
    double excess = -length;
    for (const GaussNode node : gauss_rule(round == 0 ? 2 : is_plain_cubic ? 8 : 24))
      excess += node.weight * step * tame_speed(node.at * step);
    const double change = excess / tame_speed(step);
    if (std::isnan(change) || round == most_steps) return false;
    step -= change;
    // Newton's method leaves about the square of its last step.
    if (round > 0 && change * change <= precision * step * step) break;
  }
  const double knot = joint + step;
  const std::size_t count = lines.size();
  const std::vector<double> before =
      end_.columns.width() > end_.columns.dim ? lines.control_points : std::vector<double>();
  add_spans(lines, {&knot, 1});
  for (std::size_t c = 0; c < width; ++c) {
    double value = 0;
    for (std::size_t k = degree + 1; k-- > 0;) value = value * (knot - joint) + taylor_[k * width + c];
    lines.control_points[count * width + c] = value;
  }
  if (before.empty() || has_sound_scalars(lines, end_.columns, count - degree)) return true;
  lines.control_points = before;
  lines.knots.resize(count);
  lines.knots.resize(count + degree + 1, joint);
  return false;
}

void Runout::follow_circle(Curve& lines, double length) const {
  constexpr double turn_per_span = 0.2;
  const double curvature = end_.length(bend_);
  expect_few_turns(curvature * length);
  const auto at = [&](double s, double* points) {
    const double half = curvature * s / 2, chord = half > 0 ? s * std::sin(half) / half : s;
    for (std::size_t i = 0; i < end_.size(); ++i)
      points[i] = end_.cartesian(0)[i] + chord * std::cos(half) * end_.tangent[i] + chord * chord / 2 * bend_[i];
  };
  follow_path(lines, end_, {length, std::max(int(std::ceil(curvature * length / turn_per_span)), 3), at, bend_});
}

/// A straight line is the case of no curvature. The joint gets a knot of full multiplicity.
Columns Runout::add_conic(Curve& lines, double length, double curvature) const {
  expect_few_turns(curvature * length);
  Columns columns = end_.columns;
  const std::size_t step = columns.width();
  // Dividing all lines by their mean weight changes no point, and leaves a surface of revolution with constant weights.
  double mean[3] = {};
  for (std::size_t line = 0; line < end_.lines; ++line) {
    for (int k = 0; k < 3; ++k) mean[k] += end_.weight(line, k);
  }
  const double slope = mean[1] / mean[0], second = mean[2] / mean[0], speed = end_.speed;
  const int spans = std::max(int(std::ceil(curvature * length / (std::numbers::pi / 2))), 1),
            degree = std::max(lines.degree, curvature > 0 ? 2 : 1);
  if (degree > lines.degree) lines = raise_degree(lines, degree);
  const bool adds_weights = curvature > 0 && !columns.weight;
  if (adds_weights) add_weights(lines, step);
  columns.weight = columns.weight || adds_weights;
  const double half = curvature * length / (2 * spans), weight = std::cos(half),
               leg = half > 0 ? std::tan(half) / curvature : length / 2;
  const double joint = lines.knots.back(), span_width = 2 * leg * weight / speed;
  lines.knots.pop_back();
  for (int span = 0; span < spans; ++span) {
    // The three control points of the quadratic, as ways along the tangent and the curvature vector.
    double along[3], inward[3];
    for (int j = 0; j < 3; j += 2) {
      const double s = length * (2 * span + j) / (2 * spans), angle = curvature * s;
      along[j] = curvature > 0 ? std::sin(angle) / curvature : s;
      inward[j] = curvature > 0 ? 2 * std::pow(std::sin(angle / 2) / curvature, 2) : 0;
    }
    along[1] = along[0] + leg * std::cos(2 * half * span);
    inward[1] = curvature > 0 ? inward[0] + leg * std::sin(2 * half * span) / curvature : 0;
    for (int j = 1; j <= degree; ++j) {
      const double pairs = std::max(degree * (degree - 1), 1), end_share = degree > 1 ? j * (j - 1) / pairs : 1;
      const double shares[] = {(degree - j) * (degree - j - 1) / pairs, 2 * weight * j * (degree - j) / pairs,
                               end_share};
      const double total = curvature > 0 ? shares[0] + shares[1] + shares[2] : 1, x = dot(shares, along, 3) / speed,
                   y = dot(shares, inward, 3) / (speed * speed);
      for (std::size_t c = 0; c < end_.lifted(0).size(); ++c) {
        const double value = end_.lifted(0)[c], rate = end_.lifted(1)[c] - slope * value,
                     change = end_.lifted(2)[c] - 2 * slope * rate - second * value;
        const bool is_radius = columns.radius && c % step == std::size_t(columns.dim);
        lines.control_points.push_back(total * value +
                                       (is_radius ? 0 : x * rate + y * (change - end_.acceleration / speed * rate)));
        if (adds_weights && (c + 1) % step == 0) lines.control_points.push_back(total);
      }
    }
    lines.knots.insert(lines.knots.end(), degree, joint + (span + 1) * span_width);
  }
  lines.knots.push_back(lines.knots.back());
  return columns;
}

}  // namespace batten::engine::extend
