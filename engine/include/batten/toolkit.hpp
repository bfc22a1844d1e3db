// Evaluating, editing and measuring one curve: polynomial, rational or disk, in any dimension.
//
// The radius of a disk curve is treated as one more coordinate, weighted like the others. Functions that return a curve
// keep its shape and its parameters unless they say otherwise. All throw Error on a curve or argument they cannot use.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// One end of a curve.
enum class End { end, start };

/// Which limit to take at a knot where a derivative jumps.
enum class Side { right, left };

struct Interval {
  double start = 0;
  double end = 0;
};

/// Throws unless the degree is 1 to max_degree, the counts agree, every number is finite, the weights are positive, and
/// the knots never decrease, repeat at most degree + 1 times and span a domain.
void validate(const Curve& curve);

/// The parameters over which the curve runs.
Interval domain(const Curve& curve);

/// True if the knot spacing and the control points wrap round, whatever `curve.closed` says.
bool is_periodic(const Curve& curve);

/// The point at `t` and its derivatives, as [derivatives + 1, dim]. Outside the domain the end spans run on.
/// Only the curve's counts are checked here, so that a call costs O(log n).
std::vector<double> evaluate(const Curve& curve, double t, int derivatives = 0, Side side = Side::right);

/// The radius of a disk curve at `t` and its derivatives, as [derivatives + 1].
std::vector<double> evaluate_radius(const Curve& curve, double t, int derivatives = 0, Side side = Side::right);

/// Adds each of `knots`, in any order and with repeats, in time linear in the result. A periodic curve stays periodic.
Curve insert_knots(const Curve& curve, std::span<const double> knots);

/// Adds the knot `t`, `times` times.
Curve insert_knot(const Curve& curve, double t, int times = 1);

/// Removes one copy of the inner knot `t`, or returns nothing if that could move the curve by more than `tol`.
/// A periodic curve keeps at least degree + 1 distinct control points.
std::optional<Curve> remove_knot(const Curve& curve, double t, double tol);

/// Removes knots for as long as the curve provably moves by at most `tol` at every parameter. For a disk curve that
/// counts the centre's move plus the radius' change. A periodic curve stays periodic, and an open one keeps its ends.
/// `moved`, if given, gets the bound that was reached.
Curve simplify(const Curve& curve, double tol, double* moved = nullptr);

/// Repeats both end knots degree + 1 times, so that the curve starts and ends on control points.
Curve clamp(const Curve& curve);

/// Replaces the `degree` knots beyond one end of the domain with `knots`, given in increasing order.
Curve unclamp(const Curve& curve, End end, std::span<const double> knots);

/// The open, clamped part over `range`.
Curve segment(const Curve& curve, Interval range);

/// The parts before and after `t`.
std::pair<Curve, Curve> split(const Curve& curve, double t);

/// `first` and then `second`, in the higher of their degrees, with the parameters of `second` shifted to follow on.
/// The start of `second` must lie within `tol` of the end of `first`, and is moved onto it.
Curve join(const Curve& first, const Curve& second, double tol = 0);

/// The same shape run backwards over the same domain.
Curve reverse(const Curve& curve);

/// The curve in a degree at least its own. A periodic curve stays periodic; any other comes back clamped.
Curve raise_degree(const Curve& curve, int degree);

/// The curve in composite Bézier form: clamped, with every inner knot repeated `degree` times.
Curve to_bezier(const Curve& curve);

/// Each span as a Bézier curve of its own.
std::vector<Curve> bezier_spans(const Curve& curve);

/// Moves one control point by `offset`, and its repeat too on a periodic curve.
Curve move_control_point(const Curve& curve, std::size_t index, std::span<const double> offset);

/// Moves the point at `t` onto `target` by the least-squares smallest move of the control points that act there.
Curve drag_point(const Curve& curve, double t, std::span<const double> target);

struct ClosestPoint {
  double t = 0;
  double distance = 0;
  std::vector<double> point;
};

/// The point of the whole curve that is nearest to `point`.
ClosestPoint closest_point(const Curve& curve, std::span<const double> point);

/// The arc length.
double length(const Curve& curve);

/// The unsigned curvature at `t`. It is NaN where the curve stands still.
double curvature(const Curve& curve, double t, Side side = Side::right);

/// The integral of squared curvature over arc length. Corners at knots add nothing.
double strain_energy(const Curve& curve);

/// The integral of unsigned curvature over arc length, in whole turns. Corners at knots add nothing.
double rotation_number(const Curve& curve);

}  // namespace batten
#pragma GCC visibility pop
