// Building knot vectors, and moving a curve from one to another.
#pragma once

#include <span>
#include <vector>

#include "batten/toolkit.hpp"

namespace batten {

/// The knots of a valid curve that lie strictly inside `range`.
std::span<const double> knots_inside(const Curve& curve, Interval range);

/// The distinct knots of the domain, both ends included.
std::vector<double> breakpoints(const Curve& curve);

/// The ends of a valid curve's domain, and the distinct knots between them that occur at least `multiplicity` times.
std::vector<double> repeated_knots(const Curve& curve, int multiplicity);

/// `inner` between degree + 1 copies of each end of `range`.
std::vector<double> clamped_knots(std::span<const double> inner, Interval range, int degree);

/// The full knot vector of a periodic curve. `cycle` holds the knots from the start up to but not including `end`.
std::vector<double> periodic_knots(std::span<const double> cycle, double end, int degree);

/// The curve on other knots, in its own degree or the next. Inside their domain, `knots` must hold every knot at which
/// the curve needs one. With `periodic`, both the curve and `knots` are.
Curve respline(const Curve& curve, std::vector<double> knots, int degree, bool periodic = false);

}  // namespace batten
