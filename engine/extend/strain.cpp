// Equation and table numbers are those of Zhang et al.
#include "engine/extend/strain.hpp"

#include <array>

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/minimise.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/extend/tail.hpp"
#include "engine/geometry/vectors.hpp"
#include "kernels/curves/pack.hpp"
#include "kernels/curves/strain.hpp"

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

/// A Gauss rule whose nodes crowd toward the joint, where a small scale makes a sharp bend.
class GradedRule {
 public:
  explicit GradedRule(int count) : count_(count) {
    for (int i = 0; i < count; ++i) {
      const auto [at, weight] = gauss_rule(count)[i];
      at_[i] = at * (1 + at) / 2;
      weights_[i] = weight * (0.5 + at);
    }
  }

  kernels::QuadratureNodes nodes() const { return {count_, at_, weights_}; }

 private:
  static_assert(max_gauss_nodes % kernels::max_double_lanes == 0);
  int count_;
  double at_[max_gauss_nodes]{}, weights_[max_gauss_nodes]{};
};

/// Equation 3.5 for one scale.
class SpanEnergy {
 public:
  SpanEnergy(std::span<const Reach> centre, double alpha) : dim_(int(centre.size())) {
    for (int c = 0; c < dim_; ++c) {
      first_[c] = alpha * centre[c].slope;
      second_[c] = alpha * alpha * centre[c].bend;
      third_[c] = 6 * (centre[c].target - centre[c].value - first_[c]) - 3 * second_[c];
    }
  }

  double by_rule(const GradedRule& rule, kernels::Isa isa) const { return sum(rule.nodes(), isa); }

  double adaptively(double absolute_tol) const {
    const double whole = 1;
    return integrate([&](double u) { return sum({1, &u, &whole}, kernels::Isa::scalar); }, 0, 1, 1e-6, absolute_tol);
  }

 private:
  double sum(const kernels::QuadratureNodes& nodes, kernels::Isa isa) const {
    return kernels::sum_strain.on(isa)({dim_, first_, second_, third_}, nodes);
  }

  int dim_;
  double first_[max_dimensions], second_[max_dimensions], third_[max_dimensions];
};

/// The energy has several minima and falls again toward giant loops, so a bounded range about `even`, the chord over
/// the speed, is scanned. A straight run has no energy at all, and a faint pull toward `even` decides it.
///
/// A fixed rule integrates most spans. If a finer one disagrees at the minimum, the span has a sharp bend, and the
/// search starts again with an adaptive rule.
double best_centre_scale(std::span<const Reach> centre, double even, double chord) {
  static const GradedRule usual_rule(20), finer_rule(32);
  const kernels::Isa isa = kernels::active_isa();
  const auto span = [&](double octaves) { return SpanEnergy(centre, even * std::exp2(octaves)); };
  const auto pull = [&](double octaves) { return 1e-12 * octaves * octaves / chord; };
  const Minimum quick =
      minimise([&](double at) { return span(at).by_rule(usual_rule, isa) + pull(at); }, -7, 2, 18, 1e-6);
  const double finer = span(quick.at).by_rule(finer_rule, isa) + pull(quick.at);
  if (std::abs(finer - quick.value) <= 1e-4 * finer + 1e-15 / chord) return even * std::exp2(quick.at);
  const auto energy = [&](double at) { return span(at).adaptively(1e-15 / chord) + pull(at); };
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
