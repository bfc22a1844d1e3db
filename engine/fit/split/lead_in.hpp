// Gives a fit the higher derivatives of the curve that it goes on from.
//
// Those say little about the samples that follow, and a search that had to hold them would spend many knots on undoing
// them. So the search holds only the tangent. Each further derivative gets one knot near the start afterwards, which
// lets it fade before it moves the curve by much.
#pragma once

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// The knots that a lead-in adds. 0 if the fit needs none.
int lead_in_knots(const Polyline& polyline);

/// Gives a curve that starts along `polyline.samples.start` all those derivatives. No control point moves by more than
/// `most_move` tolerances. Returns the parameter from which on the curve is as before.
double add_lead_in(const Polyline& polyline, double most_move, Curve& curve);

}  // namespace batten::engine::fit
