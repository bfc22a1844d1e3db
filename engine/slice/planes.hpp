// Where the planes lie.
#pragma once

#include <cstdint>
#include <vector>

#include "batten/slice.hpp"
#include "engine/geometry/box.hpp"
#include "engine/meshes/vertices.hpp"

namespace batten::engine::slice {

inline constexpr int max_planes = 1'000'000;

/// Throws OptionError if the options break a constraint.
void validate(const SliceOptions& options);

/// A right-handed orthonormal frame: `u` and `v` span the planes.
struct Frame {
  Vec3 u;
  Vec3 v;
  Vec3 normal;

  Vec3 to_local(const Vec3& point) const { return {dot(point, u), dot(point, v), dot(point, normal)}; }
  Vec3 to_world(const Vec3& local) const { return local.x * u + local.y * v + local.z * normal; }
};

struct Planes {
  Frame frame;
  std::vector<double> heights;  ///< Rising.
  double step = 0;              ///< Between the heights, or 0 if they are uneven.
  double lowest = 0;            ///< The heights that the data span.
  double highest = 0;
  double diagonal = 0;  ///< Of the data's bounding box in `frame`.

  /// `box` is in `frame`.
  void set_extent(const Box3& box) {
    lowest = box.low.z;
    highest = box.high.z;
    diagonal = box.diagonal();
  }

  /// The number of planes at or below `height`, in constant time if they are even.
  std::uint32_t count_up_to(double height) const;
};

/// The frame, and the extent of the finite points of a cloud or the finite corners of a mesh's triangles. No heights
/// yet.
Planes measure_input(const Mesh& mesh, const SliceOptions& options);

/// Fills in the heights, which are spread over the extent unless the options list them.
void place_planes(const SliceOptions& options, Planes& planes);

}  // namespace batten::engine::slice
