#pragma once

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// For the chord after each sample, how far the contract lets the curve bulge from it beyond the tolerance. That is
/// the chord's length times a third of the larger turn at its ends, and at most a quarter of its length. Turns are
/// taken between distinct samples. All are 0 unless the fit is against the samples. Each sample must still be a vertex.
PaddedColumns allowed_bulges(const Polyline& polyline, double shortest_step);

}  // namespace batten::engine::fit
