#pragma once

#include "batten/splines.hpp"

namespace batten::engine::extend {

/// The periodic form of a clamped curve whose ends agree in all derivatives below the degree. Its domain starts at the
/// knot `start`. Throws Failure if a weight is not positive.
Curve close_seam(const Curve& curve, double start);

}  // namespace batten::engine::extend
