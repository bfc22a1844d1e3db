#include "engine/fit/split/lead_in.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "engine/curves/basis.hpp"
#include "engine/curves/evaluate.hpp"

namespace batten::engine::fit {
namespace {

using Derivatives = std::array<VecN, kernels::max_fit_degree>;

/// The control point whose knots are the start and these ways from it, as a way from the first.
VecN way_to_point(const Derivatives& derivatives, std::span<const double> knots, int degree) {
  double shares[kernels::max_fit_degree];
  taylor_shares(knots, degree, shares);
  VecN way{};
  for (std::size_t k = 1; k <= knots.size(); ++k) {
    for (std::size_t c = 0; c < way.size(); ++c) way[c] += shares[k] * derivatives[k][c];
  }
  return way;
}

}  // namespace

// The search holds the tangent, but not the slope of a radius.
int lead_in_knots(const Polyline& polyline) {
  return polyline.samples.start == nullptr ? 0 : std::max(polyline.degree - (polyline.frame.has_radius ? 1 : 2), 0);
}

double add_lead_in(const Polyline& polyline, double most_move, Curve& curve) {
  // A control point also moves by at most this share of its way from the first, so that the curve makes no loop.
  constexpr double most_share = 0.25, shrinking = 0.7;
  constexpr int most_rounds = 80;
  const int degree = curve.degree, dim = curve.dim, width = dim + (curve.radii.empty() ? 0 : 1);
  const int added = lead_in_knots(polyline), order = degree - added;
  Evaluator evaluator(curve, degree);
  const double* const own = evaluator.at(0);
  const StartDerivatives& given = *polyline.samples.start;
  const double ratio = scaled_norm(own + evaluator.width(), dim) / scaled_norm(given[0].data(), dim);
  Derivatives wanted{}, present{};
  double factor = 1;
  for (int k = 1; k < degree; ++k) {
    factor *= ratio;
    for (int c = 0; c < width; ++c) wanted[k][c] = factor * given[k - 1][c];
    present[k] = to_vec(own + k * evaluator.width(), width);
  }
  std::vector<double> knots(added);
  knots.insert(knots.end(), &curve.knots[degree + 1], &curve.knots[degree + 1] + order);
  const auto is_gentle = [&](int j) {
    const VecN from = way_to_point(present, std::span(knots).first(j), degree),
               to = way_to_point(wanted, std::span(knots).first(j), degree);
    return disk_distance(from.data(), to.data(), width, width > dim) <= most_move * polyline.frame.unit &&
           distance(from.data(), to.data(), dim) <= most_share * norm(from.data(), dim) &&
           (width == dim || curve.radii[0] + to[dim] >= 0);
  };
  double step = knots[added] / (added + 1);
  for (int round = 0, j = 0; j < degree && round < most_rounds; ++round, step *= shrinking) {
    for (int k = 0; k < added; ++k) knots[k] = (k + 1) * step;
    for (j = order; j < degree && is_gentle(j);) ++j;
  }
  curve = insert_knots(curve, std::span(knots).first(added));
  for (int j = 1; j < degree; ++j) {
    const VecN way = way_to_point(wanted, std::span(knots).first(j), degree);
    for (int c = 0; c < dim; ++c) curve.control_points[j * dim + c] = curve.control_points[c] + way[c];
    if (width > dim) curve.radii[j] = std::max(curve.radii[0] + way[dim], 0.0);
  }
  keep_constant_axes(polyline.frame, curve);
  return knots.back();
}

}  // namespace batten::engine::fit
