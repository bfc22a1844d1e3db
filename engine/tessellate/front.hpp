#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "engine/tessellate/lattice.hpp"

namespace batten::engine::tessellate {

/// Triangulates one cell by an advancing front: each open edge takes the visible node that sees it under the widest
/// angle, which gives the constrained Delaunay triangulation. The cost is quadratic, and cells are kept small.
class Front {
 public:
  using Triangle = std::array<std::size_t, 3>;

  /// Fills what lies to the left of `edges`, as far as the sides of `box`. `nodes` are distinct, and hold the corners
  /// and the ends of the edges. `stretch` is the length in space of a tick of v over that of a tick of u.
  const std::vector<Triangle>& fill(const Rectangle& box, std::span<const Node> nodes, std::span<const Edge> edges,
                                    double stretch);

 private:
  void open_along(const Edge& edge);
  void open(std::size_t from, std::size_t to);
  std::size_t apex_for(std::size_t from, std::size_t to);
  bool is_free(const Triangle& triangle) const;

  Rectangle box_{};
  std::span<const Node> nodes_;
  double stretch_ = 1;
  std::vector<std::pair<std::size_t, std::size_t>> open_;
  std::vector<std::pair<double, std::size_t>> ranked_;
  std::vector<Triangle> triangles_;
};

}  // namespace batten::engine::tessellate
