#pragma once

#include <vector>

#include "batten/toolkit.hpp"
#include "engine/curves/homogeneous.hpp"

namespace batten::engine::blend {

/// The extensions of a lifted bundle of curves over new spans of a given length, as a function of beta.
/// Equation 5 of Liu et al. makes the new control points polynomials in beta.
class Family {
 public:
  /// `first` is clamped, and of a degree above the continuity. `arrival` holds the second bundle's start and its
  /// derivatives up to the continuity, as [continuity + 1, first.dim]. `length` is that of all new spans together.
  Family(const Curve& first, const std::vector<double>& arrival, Columns columns, double length);

  Curve at(double beta) const;

  /// The mean over the bundle of the integral of |C''|^2 on the new spans. Infinite if a weight is not positive.
  double energy(double beta) const;

  /// The beta in `range` with the least energy.
  double fairest(Interval range) const;

 private:
  /// A quadrature node. `values` holds the point and two derivatives, for each power of beta.
  struct Node {
    double weight;
    std::vector<double> values;  ///< [power, 3, width]
  };

  void solve_arrival(const std::vector<double>& arrival);
  void place_nodes();
  bool has_positive_weights(double beta) const;
  std::vector<double> energy_polynomial() const;

  Columns columns_;
  std::size_t width_;
  std::size_t powers_;         ///< The continuity + 1, which is also the number of new control points.
  Curve curve_;                ///< At beta = 0.
  std::size_t acting_;         ///< The number of control points that act on the new spans.
  std::vector<double> terms_;  ///< [power, acting, width]: the coefficients of those control points.
  std::vector<Node> nodes_;
};

}  // namespace batten::engine::blend
