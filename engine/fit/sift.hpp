#pragma once

#include "engine/fit/track.hpp"

namespace batten::fitting {

/// Drops the vertices of a long, dense track that lie almost on the chord between those that stay, and shortens the
/// reach of these to make up for it. The search is then quicker, and its pieces cover more of the curve.
void sift_vertices(Track& track);

}  // namespace batten::fitting
