// How a surface lies to the rows of its tube.
#pragma once

#include <vector>

#include "engine/loft/mesh/mesh_distance.hpp"
#include "engine/loft/mesh/rows.hpp"
#include "engine/loft/mesh/tube_net.hpp"

namespace batten::engine::loft {

/// One point of a row, or of a line between two, and the point of the surface that has its parameters.
struct Miss {
  SharedKnots::Place place;
  Vec3 point;   ///< Of the row.
  Vec3 offset;  ///< To there from the surface.
  Vec3 along;   ///< The surface's derivative by the share of the span of u.
  Vec3 across;  ///< Its derivative by v.
  Vec3 normal;
  Allowance allowance;
  std::size_t grip;  ///< Its index in the row.
  double error;      ///< In allowances, and negative behind the surface.
};

class RowMisses {
 public:
  /// Takes every point of a row, and three in each span. The errors are estimates from the tangent planes.
  void measure(const Row& row, const TubeNet& net);

  /// Replaces the large estimates with the distances of the point from the surface and of the surface from the mesh,
  /// which on a gentle slope are far less. Sets the relevance of the row's grips to match.
  void review(Row& row, const TubeNet& net, const MeshDistance& mesh);

  const std::vector<Miss>& all() const { return misses_; }

 private:
  double true_error(const Miss& miss, const Row& row, const TubeNet& net, const MeshDistance& mesh) const;

  std::vector<SpanCubic> curve_;
  std::vector<Miss> misses_;
};

/// A spring whose energy is the square of a miss's estimated error.
Spring spring_of(const Miss& miss, double weight);

}  // namespace batten::engine::loft
