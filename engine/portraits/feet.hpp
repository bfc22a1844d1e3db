#pragma once

#include <span>
#include <vector>

#include "engine/curves/evaluate.hpp"
#include "engine/portraits/box.hpp"

namespace batten::portraits {

/// The point of a curve that is nearest to a sample.
struct Foot {
  Place place{};
  double distance = INFINITY;
};

/// Finds the feet of many samples on one valid curve, each in time logarithmic in its spans. A foot lies on the curve,
/// so its distance is never too small. Unlike `closest_point`, this does not prove that there is none nearer.
class FootFinder {
 public:
  /// The curve must outlive the finder.
  explicit FootFinder(const Curve& curve);

  Foot find(const double* sample);

 private:
  void enclose(std::size_t node, std::size_t first, std::size_t last);
  double clearance(std::size_t node, const double* sample) const;
  void search(std::size_t node, std::size_t first, std::size_t last, const double* sample, Foot& best);
  void descend(Interval arc, const double* sample, Foot& best);

  std::size_t dim_;
  Evaluator evaluator_;
  std::vector<double> cuts_;   ///< The ends of short arcs.
  std::vector<double> boxes_;  ///< [nodes, 2, dim]: a binary tree of boxes round runs of those arcs.
};

/// The distance from the curve of the farthest of `samples`, [N, dim]. NaN if none is finite.
double farthest_distance(const Curve& curve, std::span<const double> samples);

}  // namespace batten::portraits
