// The method `fair`: finds each gap's fairest path, and has new spans follow it. Both steps run in lanes.
#pragma once

#include <span>

#include "engine/blend/bridge.hpp"

namespace batten::engine::blend {

/// A pair is left without a bridge if a weight would not be positive, or if there is no fair path, as when the two lie
/// on one line and do not face each other.
void bridge_fairly(std::span<BundlePair* const> pairs, int continuity);

}  // namespace batten::engine::blend
