// How the sections of a loft lie in space.
#pragma once

#include "engine/loft/stack.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::loft {

/// The centre, size and attitude of a section, taken over its length.
struct Pose {
  Vec3 centre;
  double radius = 0;  ///< The root mean square distance from the centre.
  Vec3 area;          ///< The vector area that the section encloses with its chord.
};

Pose pose_of(const Section& section);

struct ParallelPlanes {
  Vec3 normal;
  std::vector<double> heights;  ///< Of each section, with the last not below the first.
};

/// It has no heights unless the sections lie in parallel planes.
ParallelPlanes parallel_planes(const std::vector<Section>& sections);

/// True if `section` is flat but for noise, and `other` lies beside it or within it in the same plane.
bool share_plane(const Section& section, const Section& other);

/// A frame with this unit normal.
slice::Frame frame_round(Vec3 normal);

}  // namespace batten::engine::loft
