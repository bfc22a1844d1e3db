// Finds where a curve all but stops, and turns on the spot. That breaks no clause of the contract, but it spoils
// offsets and curvature combs in CAD.
#pragma once

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// True if a solved segment bends, anywhere, with a radius below a small part of the tolerance.
bool has_kink(const Segment& segment);

}  // namespace batten::engine::fit
