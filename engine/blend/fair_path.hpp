// The fairest way across a gap, as a shape that does not depend on how either side is parameterised.
//
// It minimises the variation of curvature, in the form that does not depend on scale (Moreton and Sequin 1992). Circles
// have none, so two arcs of one circle are joined by that circle. The path is one Bezier curve in the few dimensions
// that the ends span. kernels/curves/fair_path.hpp has the cost and the descent.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "engine/curves/bundle.hpp"

namespace batten::engine::blend {

class FairPath {
 public:
  /// Poses the search. The path will meet `to` with `continuity` derivatives, which that must have.
  FairPath(const BundlePoint& from, const BundlePoint& to, int continuity);

  /// Searches for paths of one continuity, in lanes.
  static void find_all(std::span<FairPath* const> paths);

  /// False if no path stays near the gap. The members below need one.
  bool is_found() const { return !powers_.empty(); }
  double length() const { return gap_ * speed_; }
  /// So many spans would follow it well.
  int spans() const;
  /// The bundle's points, as [lines, dim], at about this arc length from the start.
  void evaluate(double way, double* points) const;

  std::vector<double> start_bend, end_bend;  ///< Its curvature vectors.

 private:
  int dim() const { return int(axes_.size()); }
  int degree() const;
  std::vector<double> coordinates_of(std::vector<double> vector, const BundlePoint& metric);
  std::vector<double> shape_of(const BundlePoint& end, std::span<const double> bend, int order);
  void start_descent();
  bool end_descent();
  bool is_regular(std::span<const double> powers, double speed) const;
  static void find_alike(std::span<FairPath* const> paths);

  int orders_[2];
  std::vector<double> origin_;
  double gap_ = 0;
  double turn_ = 0;                        ///< The mean angle between the ends and the chord.
  std::vector<std::vector<double>> axes_;  ///< Orthonormal directions in the bundle's space, from the chord on.

  std::vector<double> state_;  ///< The rows of kernels::PathRow.
  std::size_t starts_ = 0;     ///< Those that were tried.

  // Of the best path so far, in units of the gap.
  std::vector<double> powers_;  ///< [degree + 1, dim]: its coefficients about the middle.
  double speed_ = 0, cost_ = HUGE_VAL;
};

}  // namespace batten::engine::blend
