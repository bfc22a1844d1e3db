// Mends small misses without a search, by the relaxation method (Motzkin and Schoenberg 1954).
//
// The search checks only its rows, so a sample that thinning or decimation dropped is now and then missed by a little.
// The least move of its span's control points that brings the curve within reach of it seldom costs another sample its
// place. Nothing is proved by that: the curve must be certified again.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/split/join.hpp"
#include "kernels/fit/bounds.hpp"

namespace batten::engine::fit {

/// Moves the control points of a curve with no corners for each miss in `bounds`, and appends those samples to
/// `missed`. `control` holds the same points in local coordinates. Returns false, and changes nothing, if there is no
/// miss or one that is too large for this.
bool relax_misses(const Polyline& polyline, const kernels::CurveBounds& bounds, PaddedColumns& control,
                  FittedCurve& fitted, std::vector<std::size_t>& missed);

}  // namespace batten::engine::fit
