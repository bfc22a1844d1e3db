// Proves that a flat curve does not cross itself.
//
// An arc whose control polygon moves forward along some direction cannot meet itself. Two arcs cannot meet if a line
// has the control points of one on each side; for neighbours, that line goes through their joint. Arcs that none of
// this settles are halved. The strips round the arcs' chords (Sederberg and Nishita 1990) narrow fourfold with each
// halving, so even strands that run close together are told apart in a few steps. A cusp, or an approach to within
// rounding, counts as a crossing.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/fit/certify/plane.hpp"
#include "engine/geometry/bezier.hpp"
#include "kernels/fit/bounds.hpp"

namespace batten::engine::fit {

/// The spans that cross themselves or another, in order. With `first_only`, it stops at one crossing.
/// `curve` must have been through `bound_curve`.
std::vector<std::size_t> crossing_spans(const Polyline& polyline, const Plane& plane, const kernels::CurveBounds& curve,
                                        bool first_only);

/// The same for a chain of rational arcs. `margin` is the rounding of their coordinates.
std::vector<std::size_t> crossing_arcs(std::span<const RationalCubic> arcs, bool ring, double margin);

}  // namespace batten::engine::fit
