#pragma once

#include "batten/splines.hpp"

namespace batten {

/// A curve as a CAD file gave it, with the closure that its geometry shows. It is closed if its ends lie within `tol`
/// of each other, and periodic again if it is as smooth there as at a single knot, to rounding. Otherwise it comes
/// back clamped. Throws Failure if it is not valid.
Curve rewrap(const Curve& curve, double tol);

}  // namespace batten
