// One least-squares fit of a run of lines and arcs, under the constraints that they meet, and are tangent at smooth
// joints.
//
// It takes Gauss-Newton steps. The unknowns are each circle's move across itself, within its plane and out of it, and
// the slide of each end along it. Each circle's normal equations are 3 by 3, and are eliminated. That leaves a banded
// system for the Lagrange multipliers of the joints.
#pragma once

#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// Fits `count` segments from number `first` on, none of which is a spline, and sets the point and parameter of each of
/// their ends. A line or arc beside them keeps its circle, though its end may slide. A joint that cannot be closed is
/// left open, for the certificate to find.
void adjust(Chain& chain, std::size_t first, std::size_t count);

}  // namespace batten::engine::sketch
