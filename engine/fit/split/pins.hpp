// Makes a joined curve pass exactly through its pins.
//
// The search has brought the curve close to them. What is left is removed by the smallest move of the control points,
// which solves a banded system. Pins that share a span get a knot between them first, so that the system is well posed.
#pragma once

#include <span>
#include <vector>

#include "engine/fit/split/join.hpp"

namespace batten::engine::fit {

/// The shares of the control points from `first` on in the curve at a pin's parameter.
struct PinShares {
  PinShares(const FittedCurve& fitted, const Pin& pin);

  /// From the curve to the pin, in the first `dim` local coordinates.
  VecN miss(const PaddedColumns& control, const Pin& pin, int dim) const;

  std::size_t first;
  std::size_t count;
  double shares[kernels::max_fit_degree + 1];
};

/// Marks the control points that hold the ends, the corners and the given derivatives.
std::vector<bool> fixed_control_points(const Polyline& polyline, const Curve& curve);

/// Inserts the knots that the pins need, and then calls `move_onto_pins`.
void meet_pins(const Polyline& polyline, FittedCurve& fitted);

/// Ends, corners and end tangents stay as they are. A pin that the knots leave no room for is still missed.
void move_onto_pins(const Polyline& polyline, FittedCurve& fitted);

}  // namespace batten::engine::fit
