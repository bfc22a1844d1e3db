// How the sections of a loft lie in space.
#pragma once

#include "engine/loft/stack.hpp"

namespace batten::engine::loft {

/// The centre, size and attitude of a section, taken over its length.
struct Pose {
  Vec3 centre;
  double radius = 0;  ///< The root mean square distance from the centre.
  Vec3 area;          ///< The vector area that the section encloses with its chord.
};

Pose pose_of(const Section& section);

/// The height of each section, with the last not below the first. Empty unless they lie in parallel planes.
std::vector<double> plane_heights(const Stack& stack);

/// Throws Error if two neighbours, or any two of a parallel stack, lie in one plane, as the loops of one slice do.
void check_one_loop_per_plane(const Stack& stack, const std::vector<std::string>& names);

}  // namespace batten::engine::loft
