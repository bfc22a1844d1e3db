// What `surface` and `loft` share in stating a tolerance, working to it and proving it.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "batten/splines.hpp"
#include "engine/geometry/box.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::surface_fit {

/// Throws OptionError if both are given, or one is not a positive number.
void validate_tolerances(std::optional<double> tol, std::optional<double> rel_tol);

/// Fitting works on points that are moved to the origin and scaled by a power of two to about unit size.
class Workspace {
 public:
  /// Throws Failure if the box is too large to measure.
  explicit Workspace(const Box3& box);

  Vec3 to_local(Vec3 p) const { return (1 / scale_) * (p - centre_); }
  Vec3 to_world(Vec3 p) const { return centre_ + scale_ * p; }
  Surface to_world(Surface surface) const;
  /// A bound on a distance, with what rounding may add.
  double to_world(double bound) const { return scale_ * bound + rounding_; }

  /// How far rounding may move a point of a surface here.
  double rounding() const { return rounding_; }

  /// `tol` in local units, less what rounding needs. Throws Failure if too little is left.
  double local_tolerance(double tol) const;

  /// A bound on the distance from each of `points` to the stored surface at its pair of `params`.
  /// Throws Failure if that is above `tol`.
  double verified_error(const Surface& surface, std::span<const double> params, std::span<const double> points,
                        double tol) const;

 private:
  Vec3 centre_;
  double scale_ = 1;
  double rounding_ = 0;
};

/// Moves a surface from the coordinates of a frame to the world's, or back.
void to_world(Surface& surface, const slice::Frame& frame);
void to_local(Surface& surface, const slice::Frame& frame);

/// "(1, 2.5, 3)"
std::string place_text(Vec3 point);

/// The length of a box's diagonal, at any scale.
double extent_of(const Box3& box);

}  // namespace batten::engine::surface_fit
