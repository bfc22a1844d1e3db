// The shapes `line` and `arc`, in which a bundle runs on exactly along its tangent or its osculating circle.
#pragma once

#include "engine/curves/bundle.hpp"

namespace batten::engine::extend {

/// Extends a clamped bundle, with a knot of full multiplicity at the joint. `end` is working space. An arc needs
/// weights: if the columns have none, they go to `lines.weights`, and the control points stay Cartesian. Throws
/// Failure.
void add_conic_runout(Curve& lines, Columns columns, double length, bool bends, BundlePoint& end);

}  // namespace batten::engine::extend
