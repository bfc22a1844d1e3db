// Statistics of a neighbourhood of points.
#pragma once

#include <array>

#include "engine/geometry/vec3.hpp"

namespace batten::engine::slice {

/// The weighted mean and covariance of the points around a centre.
struct Moments {
  double radius = 0;
  Vec3 mean;  ///< From the centre, in radii.
  double xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;

  /// Adds an offset to the sums that `centred` takes.
  void add(const Vec3& d, double weight = 1) {
    const Vec3 w = weight * d;
    mean += w;
    xx += w.x * d.x;
    xy += w.x * d.y;
    xz += w.x * d.z;
    yy += w.y * d.y;
    yz += w.y * d.z;
    zz += w.z * d.z;
  }
};

/// The moments, from weighted sums of the offsets and of their products, and the `total` of the weights.
Moments centred(const Moments& m, double total);

/// Standard deviations along the principal axes, largest first (Smith 1961).
std::array<double, 3> principal_spreads(const Moments& m);

/// The unit axis that has this one of the principal spreads. It may be zero if another axis has the same spread.
Vec3 principal_axis(const Moments& m, double spread);

}  // namespace batten::engine::slice
