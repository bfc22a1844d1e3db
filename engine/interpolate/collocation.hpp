// Interpolation in general: any degree, periodic or not, with radii and derivatives.
#pragma once

#include <span>

#include "batten/interpolate.hpp"
#include "engine/curves/nodes.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::interpolate {

/// One smooth curve on its way through the solver. Both steps throw Failure.
class Collocation {
 public:
  /// `nodes` must last until the curve has been taken.
  SplineProblem& pose(std::span<Node> nodes, Columns columns, bool closed, const InterpolateOptions& options);

  /// The curve, once the problem is solved.
  Curve curve(int degree) const;

 private:
  void pose_open(int degree, Ends ends);
  void pose_periodic(int degree);
  void add_node(std::size_t i);
  void add_end(std::size_t i, Ends ends);
  void expect_bounded() const;

  std::span<Node> nodes_;
  Columns columns_;
  bool closed_ = false;
  SplineProblem problem_;
};

}  // namespace batten::engine::interpolate
