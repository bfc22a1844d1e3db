#pragma once

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// For the chord after each sample, how far the contract lets the curve bulge from it beyond the tolerance. That is
/// the chord's length times a third of the larger turn at its ends, and at most a quarter of its length. Turns are
/// taken between distinct samples. All are 0 unless the fit is against the samples.
PaddedColumns allowed_bulges(const Polyline& polyline);

}  // namespace batten::engine::fit
