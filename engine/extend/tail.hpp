// The end of a clamped curve as the start of a spline problem: in homogeneous coordinates, about the end point.
#pragma once

#include "engine/curves/homogeneous.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::extend {

inline const double* end_point(const Curve& curve) {
  return curve.control_points.data() + curve.control_points.size() - curve.dim;
}

/// Starts `tail` with the control points of the last span, and its knots up to one copy of the joint.
void take_tail(const Curve& curve, SplineProblem& tail);

/// What `take_tail` took, as a curve of one span.
Curve tail_span(const SplineProblem& tail);

/// Puts the grown tail in the place of the one taken. Throws Failure, and changes nothing, if a weight is not positive.
void put_tail(const SplineProblem& tail, Curve& curve);

/// True if the radius falls below zero anywhere on the grown tail.
bool radius_turns_negative(const SplineProblem& tail, Columns columns);

/// Continues a rational or disk curve over at most `room` of its parameter, while its weight and radius level off. What
/// follows then inherits no slope that would carry them below zero.
void level_off(Curve& curve, double room);

}  // namespace batten::engine::extend
