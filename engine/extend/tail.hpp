// The end of a clamped curve as the start of a spline problem: in homogeneous coordinates, about the end point.
#pragma once

#include "batten/toolkit.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::extend {

inline const double* end_point(const Curve& curve) {
  return curve.control_points.data() + curve.control_points.size() - curve.dim;
}

/// Curve `index`, valid and clamped, and mirrored if its start is to be extended. Throws Failure if it is closed.
void load_open_curve(const CurveBatch& curves, std::size_t index, End end, Curve& curve);

/// Starts `tail` with the control points of the last span, and its knots up to one copy of the joint.
void take_tail(const Curve& curve, SplineProblem& tail);

/// What `take_tail` took, as a curve of one span.
Curve tail_span(const SplineProblem& tail);

/// Puts the grown tail in the place of the one taken. Throws Failure, and changes nothing, if a weight is not positive.
void put_tail(const SplineProblem& tail, Curve& curve);

/// True if the radius falls below zero anywhere on the grown tail.
bool radius_turns_negative(const SplineProblem& tail, Columns columns);

/// True if the end's higher derivatives would throw the control points of a tail with these knots far from its tangent,
/// beside the chord to its first target.
bool is_wild(const SplineProblem& tail, Columns columns, double chord);

/// Adds a stretch that is too short to turn by much, at whose end the curve runs straight at an even speed. Throws
/// Failure if a weight is not positive.
void straighten(Curve& curve, double chord);

/// Continues a rational or disk curve over at most `room` of its parameter, while its weight and radius level off. What
/// follows then inherits no slope that would carry them below zero.
void level_off(Curve& curve, double room);

}  // namespace batten::engine::extend
