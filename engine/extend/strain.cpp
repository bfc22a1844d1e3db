// Equation and table numbers are those of Zhang et al.
#include "engine/extend/strain.hpp"

#include <array>

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/minimise.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/extend/tail.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::extend {
namespace {

/// One column of the new span: its value and two derivatives at the joint, and its target.
struct Reach {
  double value, slope, bend, target;

  /// Equation 3.4.
  std::array<double, 4> bezier(double alpha) const {
    const double step = alpha * slope / 3;
    return {value, value + step, value + 2 * step + alpha * alpha * bend / 6, target};
  }
};

/// Equation 3.5.
double centre_energy(std::span<const Reach> centre, double alpha, double negligible) {
  const std::size_t dim = centre.size();
  double first[max_dimensions];
  double second[max_dimensions];
  double third[max_dimensions];
  for (std::size_t c = 0; c < dim; ++c) {
    first[c] = alpha * centre[c].slope;
    second[c] = alpha * alpha * centre[c].bend;
    third[c] = 6 * (centre[c].target - centre[c].value - first[c]) - 3 * second[c];
  }
  const auto density = [&](double u) {
    double velocity[max_dimensions];
    double acceleration[max_dimensions];
    for (std::size_t c = 0; c < dim; ++c) {
      velocity[c] = first[c] + u * (second[c] + u * third[c] / 2);
      acceleration[c] = second[c] + u * third[c];
    }
    const double squared_speed = dot(velocity, velocity, dim);
    return squared_wedge(velocity, acceleration, dim) / (squared_speed * squared_speed * std::sqrt(squared_speed));
  };
  return integrate(density, 0, 1, 1e-8, negligible);
}

/// The energy has several minima and falls again toward giant loops, so a bounded range about `even`, the chord over
/// the speed, is scanned. A straight run has no energy at all, and a faint pull toward `even` decides it.
double best_centre_scale(std::span<const Reach> centre, double even, double chord) {
  const auto energy = [&](double octaves) {
    return centre_energy(centre, even * std::exp2(octaves), 1e-15 / chord) + 1e-12 * octaves * octaves / chord;
  };
  return even * std::exp2(minimise(energy, -7, 2, 54).at);
}

/// Table 1: the scale at which an inner control radius first reaches zero.
double positivity_limit(const Reach& radius) {
  const double a = radius.bend / 6;
  const double b = radius.slope / 3;
  const double c = radius.value;
  const double discriminant = b * b - a * c;
  if (discriminant >= 0 && b < 0) return c / (std::sqrt(discriminant) - b);
  if (a < 0) return (b + std::sqrt(discriminant)) / -a;
  return b < 0 ? -c / b : std::numeric_limits<double>::infinity();
}

/// Equation 3.11, up to a factor.
double radius_energy(const Reach& radius, double alpha) {
  const auto r = radius.bezier(alpha);
  const double start = r[0] - 2 * r[1] + r[2];
  const double end = r[1] - 2 * r[2] + r[3];
  return start * start + start * end + end * end;
}

/// The centre's scale wherever that does as well, since the knot can then stay single.
double best_radius_scale(const Reach& radius, double centre_scale) {
  const double limit = positivity_limit(radius) * (1 - 1e-6);
  if (!(limit > 0)) throw Failure(Status::no_solution, "the radius has fallen to zero, and cannot go on smoothly");
  const double high = std::min(limit, 1e6 * centre_scale);
  const auto energy = [&](double octaves) { return radius_energy(radius, high * std::exp2(octaves)); };
  const Minimum best = minimise(energy, std::log2(1e-6 * std::min(high, centre_scale) / high), 0, 160);
  const double rounding = 1e-14 * std::max(radius.value, radius.target);
  const bool as_good = radius_energy(radius, centre_scale) <= best.value * (1 + 1e-12) + rounding * rounding;
  return centre_scale <= limit && as_good ? centre_scale : high * std::exp2(best.at);
}

/// Derivatives that only rounding made would otherwise be scaled up until they matter.
void drop_rounding(Reach& radius, double span) {
  const double rounding = 1024 * double_epsilon * radius.value;
  if (std::abs(radius.slope) * span <= rounding) radius.slope = 0;
  if (std::abs(radius.bend) * span * span <= rounding) radius.bend = 0;
}

/// Appends a Bézier span to `chain`, and returns how often the knot before it must be repeated.
int append_strain_span(Curve& chain, Columns columns, const Node& target, const double* origin) {
  const double joint = chain.knots.back();
  const std::size_t dim = columns.dim;
  const std::vector<double> rows = evaluate(chain, joint, 2);
  Reach reaches[max_dimensions + 1]{};
  for (std::size_t c = 0, width = chain.dim; c < width; ++c) {
    reaches[c] = {rows[c], rows[width + c], rows[2 * width + c], c < dim ? target.point[c] - origin[c] : target.radius};
  }
  const double even = target.chord / norm(&rows[chain.dim], dim);
  const double scale = best_centre_scale({reaches, dim}, even, target.chord);
  if (!(std::isfinite(scale) && joint + scale > joint)) {
    throw Failure(Status::unstable, "the spans shrank to nothing; --method fair is stable");
  }
  const double alpha = (joint + scale) - joint;
  if (columns.radius) drop_rounding(reaches[dim], joint - chain.knots[chain.size() - 1]);
  const double radius_alpha = columns.radius ? best_radius_scale(reaches[dim], alpha) : alpha;
  for (std::size_t k = 1; k <= 3; ++k) {
    for (std::size_t c = 0; c < dim; ++c) chain.control_points.push_back(reaches[c].bezier(alpha)[k]);
    if (columns.radius) chain.control_points.push_back(reaches[dim].bezier(radius_alpha)[k]);
  }
  chain.knots.pop_back();
  chain.knots.insert(chain.knots.end(), 4, joint + scale);
  if (radius_alpha == alpha) return 1;
  return reaches[dim].slope == 0 ? 2 : 3;
}

}  // namespace

void grow_with_least_strain(Columns columns, std::span<Node> nodes, SplineProblem& tail) {
  Curve chain = tail_span(tail);
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    const int copies = append_strain_span(chain, columns, nodes[i], nodes[0].point);
    tail.knots.insert(tail.knots.end(), copies - 1, nodes[i - 1].param);
    tail.knots.push_back(nodes[i].param = chain.knots.back());
  }
  tail.knots.insert(tail.knots.end(), 3, nodes.back().param);
  tail.points = respline(chain, tail.knots, 3).control_points;
  tail.fixed = tail.count();
}

}  // namespace batten::engine::extend
