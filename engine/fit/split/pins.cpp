#include "engine/fit/split/pins.hpp"

#include <algorithm>

#include "batten/toolkit.hpp"
#include "engine/curves/basis.hpp"
#include "engine/geometry/chain_equations.hpp"

namespace batten::engine::fit {
namespace {

/// A pin's miss weighs this much more than a control point's move. Each solve leaves about one part in this many of
/// the miss, or more where two pins are close, so a few solves reach rounding.
constexpr double pin_weight = 1e10;
constexpr int pin_solves = 3;

std::vector<double> knots_for_pins(const Polyline& polyline, const FittedCurve& fitted) {
  const Curve& curve = fitted.curve;
  const Interval range = domain(curve);
  // A periodic curve's knots are repeated a period away, where they round differently.
  const double least_gap = curve.closed ? 8 * double_epsilon * std::max(std::abs(range.start), std::abs(range.end)) : 0;
  std::vector<double> places{range.start}, added;
  for (const Pin& pin : polyline.pins) places.push_back(fitted.params[0][pin.sample]);
  places.push_back(range.end);
  for (std::size_t i = 1; i < places.size(); ++i) {
    const double low = places[i - 1], high = places[i];
    if (!(high - low > least_gap)) continue;
    // A polygon gets a vertex on each pin.
    const double knot = curve.degree == 1 ? high : (low + high) / 2;
    const double next = *std::ranges::upper_bound(curve.knots, curve.degree == 1 ? std::nextafter(high, low) : low);
    const bool has_room = curve.degree == 1 ? next == high : next < high;
    if (!has_room && low < knot && knot < range.end) added.push_back(knot);
  }
  return added;
}

}  // namespace

std::vector<bool> fixed_control_points(const Polyline& polyline, const Curve& curve) {
  const Frame& frame = polyline.frame;
  const std::size_t count = curve.size(), degree = curve.degree;
  std::vector<bool> fixed(count);
  for (std::size_t j = 0; degree > 1 && j < count; ++j) fixed[j] = curve.knots[j + 1] == curve.knots[j + degree];
  if (repeated_control_points(curve) == 0) fixed[0] = fixed[count - 1] = true;
  if (degree > 1 && frame.start_tangent) fixed[1] = true;
  if (degree > 1 && frame.end_tangent) fixed[count - 2] = true;
  if (polyline.samples.start != nullptr) std::fill_n(fixed.begin(), degree, true);
  return fixed;
}

PinShares::PinShares(const FittedCurve& fitted, const Pin& pin) : count(fitted.curve.degree + 1) {
  const Curve& curve = fitted.curve;
  const double param = fitted.params[0][pin.sample];
  const std::size_t span = find_span(curve.knots, curve.degree, param);
  basis_functions(curve.knots, curve.degree, span, param, 0, shares);
  first = span - curve.degree;
}

VecN PinShares::miss(const PaddedColumns& control, const Pin& pin, int dim) const {
  VecN result{};
  for (std::size_t k = 0; k < count; ++k) {
    for (int d = 0; d < dim; ++d) result[d] += shares[k] * (pin.point[d] - control[d][first + k]);
  }
  return result;
}

void meet_pins(const Polyline& polyline, FittedCurve& fitted) {
  Curve& curve = fitted.curve;
  if (!all_finite(curve.control_points) || !all_finite(curve.knots) || !all_finite(curve.radii)) return;
  try {
    if (const std::vector<double> added = knots_for_pins(polyline, fitted); !added.empty())
      curve = insert_knots(curve, added);
  } catch (const Error&) {
    return;  // The knots are out of order, which the certificate will find.
  }
  keep_constant_axes(polyline.frame, curve);
  move_onto_pins(polyline, fitted);
}

void move_onto_pins(const Polyline& polyline, FittedCurve& fitted) {
  const Frame& frame = polyline.frame;
  Curve& curve = fitted.curve;
  const std::size_t degree = curve.degree, count = curve.size(), dim = frame.dim;
  const std::size_t distinct = count - repeated_control_points(curve);
  const std::vector<bool> fixed = fixed_control_points(polyline, curve);
  for (int solve = 0; solve < pin_solves; ++solve) {
    const PaddedColumns local = frame.to_local(curve.control_points.data(), curve.radii.data(), curve.dim, count);
    ChainEquations equations(distinct, degree, dim, distinct < count);
    for (std::size_t j = 0; j < distinct; ++j) equations.minimise(j, std::array{1.0}, nullptr);
    for (const Pin& pin : polyline.pins) {
      PinShares at(fitted, pin);
      const VecN miss = at.miss(local, pin, frame.dim);
      for (std::size_t k = 0; k < at.count; ++k) at.shares[k] = fixed[at.first + k] ? 0 : at.shares[k];
      equations.minimise(at.first, {at.shares, at.count}, miss.data(), pin_weight);
    }
    const std::vector<double> moves = equations.solve();
    for (std::size_t j = 0; j < count; ++j) {
      if (fixed[j]) continue;
      for (int d = 0; d < frame.axis_count; ++d)
        curve.control_points[j * curve.dim + frame.axes[d]] += moves[j * dim + d] * frame.unit;
      if (frame.has_radius) curve.radii[j] = std::max(curve.radii[j] + moves[j * dim + dim - 1] * frame.unit, 0.0);
    }
  }
}

}  // namespace batten::engine::fit
