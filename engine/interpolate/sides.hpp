// A path cut at its corners into sides, which are interpolated one by one and joined.
#pragma once

#include <span>
#include <vector>

#include "engine/interpolate/collocation.hpp"

namespace batten::engine::interpolate {

/// One curve with corners on its way through the solver. Both steps throw Failure.
class Sides {
 public:
  /// Appends a problem for each side. `cuts` are those of find_cuts, and not empty.
  void pose(std::span<Node> path, std::span<const std::size_t> cuts, Columns columns, bool closed,
            const InterpolateOptions& options, std::vector<SplineProblem*>& problems);

  /// The clamped curve, once the problems are solved.
  Curve curve(int degree) const;

 private:
  void cut(std::span<Node> path, std::span<const std::size_t> cuts);
  void assign_corner_derivatives(int dim);
  std::pair<Curve, Curve> split_at_seam(Curve side) const;

  std::vector<std::vector<Node>> sides_;
  std::vector<Collocation> collocations_;
  bool closed_ = false;
  /// The first side starts at the last corner, one period early, and runs through the start of the curve.
  bool smooth_seam_ = false;
  Node start_;
  double last_corner_ = 0;  ///< Its parameter.
  double end_ = 0;
};

}  // namespace batten::engine::interpolate
