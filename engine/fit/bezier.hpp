// One span of a spline in Bezier form, on the stack. The toolkit's own forms allocate, and cost more than a search.
#pragma once

#include <algorithm>

#include "kernels/fit/search.hpp"

namespace batten::fitting {

/// Degree and dimension are known at compile time for the tuned cases; zero stands for "given at run time".
template <int Degree = 0, int Dim = 0>
class Arc {
 public:
  static constexpr bool tuned = Degree > 0;
  static constexpr int most_degree = Degree > 0 ? Degree : kernels::max_fit_degree;
  static constexpr int most_dim = Dim > 0 ? Dim : kernels::max_fit_dim;

  Arc(int degree, int dim) : degree_(degree), dim_(dim) {}

  int degree() const { return Degree > 0 ? Degree : degree_; }
  int dim() const { return Dim > 0 ? Dim : dim_; }
  const double* operator[](int k) const { return points_[k]; }
  double* operator[](int k) { return points_[k]; }

  /// Becomes the span from knots[degree] to knots[degree + 1], whose first control point is at `control`.
  void assign(const double* knots, const double* control) {
    const int p = degree();
    for (int k = 0; k <= p; ++k) {
      for (int d = 0; d < dim(); ++d) points_[k][d] = control[k * dim() + d];
    }
    const double start = knots[p], end = knots[p + 1];
    for (int level = 1; level < p; ++level) {
      for (int k = 0; k < p - level; ++k) {
        mix(k, k + 1, (start - knots[k + level]) / (knots[k + p + 1] - knots[k + level]));
      }
    }
    for (int level = 1; level < p; ++level) {
      for (int k = p; k > level; --k) mix(k, k - 1, 1 - (end - start) / (knots[p + 1 + k - level] - start));
    }
  }

  /// Drops what lies before the share `s`.
  void keep_after(double s) {
    for (int level = 1; level <= degree(); ++level) {
      for (int k = 0; k <= degree() - level; ++k) mix(k, k + 1, s);
    }
  }

  /// The same, and returns what it drops.
  Arc take_before(double s) {
    Arc before = *this;
    for (int level = 1; level <= degree(); ++level) {
      for (int k = 0; k <= degree() - level; ++k) mix(k, k + 1, s);
      std::copy_n(points_[0], dim(), before[level]);
    }
    return before;
  }

  /// Drops what lies after the share `s`.
  void keep_before(double s) {
    for (int level = 1; level <= degree(); ++level) {
      for (int k = degree(); k >= level; --k) mix(k, k - 1, 1 - s);
    }
  }

  /// Replaces point k by the k-th forward difference at the start.
  void take_differences() {
    for (int level = 1; level <= degree(); ++level) {
      for (int k = degree(); k >= level; --k) {
        for (int d = 0; d < dim(); ++d) points_[k][d] -= points_[k - 1][d];
      }
    }
  }

 private:
  void mix(int k, int other, double share) {
    for (int d = 0; d < dim(); ++d) points_[k][d] += share * (points_[other][d] - points_[k][d]);
  }

  int degree_;
  int dim_;
  double points_[most_degree + 1][most_dim] = {};
};

}  // namespace batten::fitting
