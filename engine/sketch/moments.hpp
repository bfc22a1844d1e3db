// Least-squares lines and circles from sums over the points, so that a fit takes the same time for any number of them.
//
// The algebraic distance from a circle is linear in a point p and in |p|^2. The covariance of those four numbers
// therefore settles the fit (Taubin 1991).
#pragma once

#include "engine/sketch/circle.hpp"

namespace batten::engine::sketch {

/// A symmetric 3 by 3 matrix.
struct Symmetric {
  double xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;

  [[gnu::always_inline]] Vec3 operator*(Vec3 v) const {
    return {xx * v.x + xy * v.y + xz * v.z, xy * v.x + yy * v.y + yz * v.z, xz * v.x + yz * v.y + zz * v.z};
  }
  double trace() const { return xx + yy + zz; }

  /// Adds `a` times the transpose of `b`, which is a multiple of it.
  void add(Vec3 a, Vec3 b) {
    xx += a.x * b.x, xy += a.x * b.y, xz += a.x * b.z, yy += a.y * b.y, yz += a.y * b.z, zz += a.z * b.z;
  }

  /// The inverse, times the determinant.
  Symmetric adjugate() const {
    return {yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy,
            xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy};
  }
};

/// Weighted sums over points, which are measured from an origin near them to save digits.
struct Sums {
  Vec3 origin;
  double weight = 0;
  Vec3 first;
  Symmetric second;
  Vec3 third;         ///< Of p |p|^2.
  double fourth = 0;  ///< Of |p|^4.

  void add(Vec3 point, double own_weight = 1) {
    const Vec3 p = point - origin, weighted = own_weight * p;
    const double square = dot(p, p);
    weight += own_weight;
    first += weighted;
    second.add(weighted, p);
    third += square * weighted;
    fourth += own_weight * square * square;
  }
};

/// The function square |q|^2 + linear . q + constant, of the way q from the mean to a point.
struct Quadratic {
  double square = 0;
  Vec3 linear;
  double constant = 0;
};

/// The sums of the squared distances from the best line, and from the best circle.
struct Squares {
  double line;
  double circle;
};

/// The sums, taken about their mean.
class Moments {
 public:
  explicit Moments(const Sums& sums);

  Vec3 mean() const { return mean_; }

  /// The mean squared distance from the mean.
  double spread() const { return covariance_.trace(); }

  /// The weighted sum of the product of two functions.
  double product(const Quadratic& a, const Quadratic& b) const;

  /// The direction in which the points spread least.
  Vec3 plane_normal() const;

  /// This is far quicker than the fits themselves. If `is_flat`, every z is 0.
  Squares squares(bool is_flat) const;

  /// The line runs the way of `along`.
  Circle line(Vec3 along) const;

  /// The circle's origin is near `middle`, where it runs the way of `along`.
  Circle circle(Vec3 middle, Vec3 along, bool is_flat) const;

 private:
  /// Taubin's fit in the plane of two axes is the eigenvector of this matrix with the least eigenvalue.
  Symmetric taubin_matrix(Vec3 u, Vec3 v, double scale) const;

  double weight_;
  Vec3 mean_;
  Symmetric covariance_;
  Vec3 with_square_;  ///< The covariance of q and |q|^2.
  double square_variance_;
};

}  // namespace batten::engine::sketch
