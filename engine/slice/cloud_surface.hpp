// The surface that a cloud of points stands for, estimated by moving least squares (Levin 2003).
#pragma once

#include <optional>
#include <span>

#include "engine/slice/neighbours.hpp"

namespace batten::engine::slice {

/// A point of a section, and the unit direction of the section there.
struct SectionPoint {
  Vec3 position;
  Vec3 tangent;
};

/// Coordinates are those of the planes' frame: z is the height.
class CloudSurface {
 public:
  /// `points` are distinct, and outlive this. They are `flat` if they all lie in one plane of constant z, and so stand
  /// for a curve.
  CloudSurface(std::span<const Vec3> points, bool flat);

  /// The radius of a typical neighbourhood: the smallest at which the surface stands out from the noise.
  double radius() const { return radius_; }

  /// The number of points in a neighbourhood.
  std::size_t count() const { return count_; }

  /// False if the surface, or the curve of flat points, stands out at no radius.
  bool is_thin() const { return thin_; }

  const Neighbours& neighbours() const { return neighbours_; }

  /// Moves `seed`, at its height, onto the surface. Gives nothing if the surface is not near, or runs along the plane.
  std::optional<SectionPoint> project(const Vec3& seed, Nearest& scratch) const;

 private:
  std::span<const Vec3> points_;
  Neighbours neighbours_;
  std::size_t count_ = 0;
  double radius_ = 0;
  bool thin_ = false;
};

}  // namespace batten::engine::slice
