#pragma once

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// Drops the vertices of a long, dense polyline that lie almost on the chord between those that stay, and lowers the
/// allowed error of these to make up for it. The search is then quicker, and a segment covers more of the curve.
///
/// It walks once along the polyline, by the longest strides that it may. Unlike Douglas-Peucker, it also bounds how far
/// a dropped sample is from its place along the chord.
void decimate(Polyline& polyline, Effort effort);

}  // namespace batten::engine::fit
