// Proves that a patch is near a mesh.
#pragma once

#include <optional>

#include "engine/loft/mesh/tube_net.hpp"
#include "engine/meshes/triangle_tree.hpp"

namespace batten::engine::loft {

class MeshDistance {
 public:
  /// `mesh` must outlive this.
  explicit MeshDistance(const Mesh& mesh) : mesh_(mesh), tree_(mesh) {}

  struct Bound {
    double distance = 0;            ///< Infinite if it would be above the tolerance.
    std::array<double, 2> stray{};  ///< Then this is where, as shares of the patch's sides.
  };
  /// An upper bound on the distance of a patch from the mesh. It is at most `enough`, or a little more than the truth.
  Bound bound(const BezierPatch& patch, double enough, double tol) const;

  /// The distance from the mesh, or `enough` if that is more. It is infinite above `limit`.
  double distance(Vec3 point, double limit, double enough) const;

  struct Foot {
    Vec3 point;
    Vec3 normal;
  };
  /// The nearest point of the mesh, if there is one within `limit`.
  std::optional<Foot> foot(Vec3 point, double limit = HUGE_VAL) const;

 private:
  struct Search;
  bool settle(const BezierPatch& patch, double warp, std::uint32_t triangle, Search& state) const;
  void search(const BezierPatch& patch, std::uint32_t triangle, std::array<Interval, 2> part, int depth,
              Search& state) const;

  const Mesh& mesh_;
  TriangleTree tree_;
};

}  // namespace batten::engine::loft
