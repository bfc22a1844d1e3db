// Makes one vertex of each run of samples that the curve meets at one place.
#pragma once

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// Merges the runs that are within `radius` of their first sample, and puts the vertex on that one. The last vertex
/// stands on the last of its run. A pinned sample is merged only with its repeats, to within `pin_precision`.
void merge_near_samples(Polyline& polyline, double radius);

/// Merges the samples that share a parameter. Their vertex is the centre of the smallest ball round them, unless one of
/// them is pinned or an end. Throws Failure, with the tolerance that would be needed, if no point is near enough to
/// all.
void merge_shared_params(Polyline& polyline);

}  // namespace batten::engine::fit
