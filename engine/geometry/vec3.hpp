// Points and vectors in space, as values. Those of a plane leave z at 0.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>

namespace batten {

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  static Vec3 at(const double* xyz) { return {xyz[0], xyz[1], xyz[2]}; }
  void store(double* xyz) const { xyz[0] = x, xyz[1] = y, xyz[2] = z; }
  auto operator<=>(const Vec3&) const = default;
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
inline Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }
inline Vec3 mix(Vec3 a, Vec3 b, double share) { return a + share * (b - a); }

/// `a` at unit length, or zero.
inline Vec3 unit(Vec3 a) {
  const double size = norm(a);
  return size > 0 ? (1 / size) * a : a;
}

/// A unit vector square to the unit vector `a`. It lies in the xy plane unless `a` is nearly along z.
inline Vec3 perpendicular(Vec3 a) { return unit(std::abs(a.z) < 0.9 ? Vec3{-a.y, a.x, 0} : Vec3{0, -a.z, a.y}); }

/// The angle between two directions, accurate near 0 too.
inline double angle(Vec3 a, Vec3 b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

/// The point of the segment from `a` to `b` that is nearest to `p`.
inline Vec3 nearest_on_segment(Vec3 p, Vec3 a, Vec3 b) {
  const double squared = dot(b - a, b - a);
  return squared > 0 ? mix(a, b, std::clamp(dot(p - a, b - a) / squared, 0.0, 1.0)) : a;
}

inline double distance_to_segment(Vec3 p, Vec3 a, Vec3 b) { return norm(p - nearest_on_segment(p, a, b)); }

inline bool is_finite(Vec3 a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

}  // namespace batten
