// The fairest way across a gap, as a shape that does not depend on how either side is parameterised.
//
// It minimises the variation of curvature, in the form that does not depend on scale (Moreton and Sequin 1992). Circles
// have none, so two arcs of one circle are joined by that circle. A second term lowers a peak of curvature that is
// above those of the ends. The path is one Bezier curve in the few dimensions that the ends span, and the method is
// Levenberg and Marquardt's.
#pragma once

#include <optional>

#include "engine/curves/follow.hpp"

namespace batten::engine::blend {

/// It meets `to` with `continuity` derivatives, which that must have. Nothing if no path stays near the gap.
std::optional<GuidePath> fair_path(const BundlePoint& from, const BundlePoint& to, int continuity);

}  // namespace batten::engine::blend
