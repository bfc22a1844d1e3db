// Finds the stretches of a curve that are neither lines nor arcs.
//
// Any smooth curve can be cut into arcs, but then each ends because the tolerance is used up, and its errors follow a
// trend. A real line or arc leaves only noise. Each segment that stays therefore has a cost, which may be negative, as
// has each spline. A shortest path (Viterbi 1967) finds the cheapest choice.
#pragma once

#include <span>

#include "engine/sketch/runs.hpp"

namespace batten::engine::sketch {

/// Replaces each free-form stretch by one spline segment, which is not yet fitted. The joints must be classified.
/// `allowed_trend` is the waviness that cleaning has left in the samples, in tolerances.
void replace_free_form(Chain& chain, std::span<const Residuals> residuals, double allowed_trend);

}  // namespace batten::engine::sketch
