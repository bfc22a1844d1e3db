// The shape `smooth`, in which a bundle runs on by a length in its own degree.
//
// The last span's polynomial runs on where that is safe, which keeps a conic a conic. Over a longer way the highest
// derivative gives way to that of a circle. If one span cannot be tame, several follow the osculating circle, or a
// wider one where the end is bent far more sharply than the stretch before it.
#pragma once

#include <span>
#include <vector>

#include "engine/core/aligned.hpp"
#include "engine/curves/bundle.hpp"
#include "engine/curves/outcome.hpp"
#include "kernels/curves/runout.hpp"

namespace batten::engine::extend {

/// A clamped bundle of degree 2 or more that is to be extended.
struct Runout {
  Outcome* bundle;
  Columns columns;
  double length;
  int attempts = 0;  ///< That have left a weight or a radius below zero.
};

/// It holds working space, which is reused from call to call.
class SmoothRunouts {
 public:
  /// Extends each bundle, or gives it a failure. It changes the order of the list.
  void run(std::vector<Runout>& runouts);

 private:
  void run_group(std::span<Runout> group, std::vector<Runout>& retries);
  std::size_t pose(const Runout& runout, double* values);
  bool find_usual_bend(const Curve& lines, double length);
  bool take_result(const Runout& runout, std::size_t lane);

  BundlePoint end_;
  std::vector<double> bend_;            ///< The curvature vector to go on with.
  std::vector<double> stretch_;         ///< Two points before the end.
  std::vector<double> clamped_points_;  ///< The last control points, in case the new spans must be taken off again.
  std::vector<double> posed_, knots_;
  AlignedBuffer<double> packed_;
  std::size_t lane_count_ = 1;
  kernels::RunoutLanes lanes_{};
};

}  // namespace batten::engine::extend
