// CAD files hold a flat drawing in 3D with z = 0, while tables of its points are often 2D.
#pragma once

#include "batten/samples.hpp"
#include "batten/splines.hpp"

namespace batten::engine::extend {

/// The targets in the dimension of the curves. Throws Error unless one is 2D, and the other is 3D with z = 0.
SampleBatch targets_in_plane(SampleBatch targets, const CurveBatch& curves);

}  // namespace batten::engine::extend
