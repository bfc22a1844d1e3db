// Which sections belong to one surface.
#pragma once

#include "engine/loft/pose.hpp"

namespace batten::engine::loft {

/// One stack in the order given, unless a plane holds several sections. Then each stack is a run of sections that
/// follow one another from plane to plane, and `remarks` warns of the gaps that are left where they branch.
/// Throws Error if such planes are not parallel.
std::vector<Stack> link_sections(std::vector<Section> sections, const ParallelPlanes& planes, Report& remarks);

}  // namespace batten::engine::loft
