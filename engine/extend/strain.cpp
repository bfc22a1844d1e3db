// Equation and table numbers are those of Zhang et al.
#include "engine/extend/strain.hpp"

#include <array>
#include <numeric>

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

/// Equation 3.5 for one scale: the squared wedge of the velocity and the acceleration, over the fifth power of the
/// speed. Both squares are quartics.
struct EnergyDensity {
  std::array<double, 5> squared_wedge{}, squared_speed{};

  EnergyDensity(std::span<const Reach> centre, double alpha) {
    const auto add_square = [](std::array<double, 5>& sum, double a, double b, double c) {
      const double terms[] = {a * a, 2 * a * b, b * b + 2 * a * c, 2 * b * c, c * c};
      for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += terms[k];
    };
    double first[max_dimensions], second[max_dimensions], third[max_dimensions];
    for (std::size_t c = 0; c < centre.size(); ++c) {
      first[c] = alpha * centre[c].slope;
      second[c] = alpha * alpha * centre[c].bend;
      third[c] = 6 * (centre[c].target - centre[c].value - first[c]) - 3 * second[c];
      add_square(squared_speed, first[c], second[c], third[c] / 2);
      for (std::size_t d = 0; d < c; ++d) {
        const auto wedge = [&](const double* a, const double* b) { return a[c] * b[d] - a[d] * b[c]; };
        add_square(squared_wedge, wedge(first, second), wedge(first, third), wedge(second, third) / 2);
      }
    }
  }

  /// Near a cusp, rounding may leave a square below 0. The density is then infinite or NaN.
  double operator()(double u) const {
    const auto at = [u](const std::array<double, 5>& p) {
      return p[0] + u * (p[1] + u * (p[2] + u * (p[3] + u * p[4])));
    };
    const double square = at(squared_speed);
    return std::abs(at(squared_wedge)) / (square * square * std::sqrt(square));
  }

  /// The nodes crowd toward the joint, where a small scale makes a sharp bend.
  template <int Nodes>
  double by_gauss_rule() const {
    static const auto rule = [] {
      std::array<std::array<double, Nodes>, 2> graded{};
      for (int i = 0; i < Nodes; ++i) {
        const auto [at, weight] = gauss_rule(Nodes)[i];
        graded[0][i] = at * (1 + at) / 2;
        graded[1][i] = weight * (0.5 + at);
      }
      return graded;
    }();
    double terms[Nodes];
    for (int i = 0; i < Nodes; ++i) terms[i] = rule[1][i] * (*this)(rule[0][i]);
    return std::reduce(terms, terms + Nodes);
  }
};

/// The energy has several minima and falls again toward giant loops, so a bounded range about `even`, the chord over
/// the speed, is scanned. A straight run has no energy at all, and a faint pull toward `even` decides it.
///
/// A fixed rule integrates most spans. If a finer one disagrees at the minimum, the span has a sharp bend, and the
/// search starts again with an adaptive rule.
double best_centre_scale(std::span<const Reach> centre, double even, double chord) {
  const auto density = [&](double octaves) { return EnergyDensity(centre, even * std::exp2(octaves)); };
  const auto pull = [&](double octaves) { return 1e-12 * octaves * octaves / chord; };
  const Minimum quick =
      minimise([&](double at) { return density(at).by_gauss_rule<20>() + pull(at); }, -7, 2, 18, 1e-6);
  const double finer = density(quick.at).by_gauss_rule<32>() + pull(quick.at);
  if (std::abs(finer - quick.value) <= 1e-4 * finer + 1e-15 / chord) return even * std::exp2(quick.at);
  const auto energy = [&](double at) { return integrate(density(at), 0, 1, 1e-6, 1e-15 / chord) + pull(at); };
  return even * std::exp2(minimise(energy, -7, 2, 36, 1e-5).at);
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
