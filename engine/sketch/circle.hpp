// Circles and straight lines in space, in one form that stays exact as the radius grows without bound.
#pragma once

#include <cmath>
#include <numbers>

#include "engine/geometry/vec3.hpp"

namespace batten::engine::sketch {

inline constexpr double full_turn = 2 * std::numbers::pi;

/// Its parameter is the arc length from `origin`.
struct Circle {
  Vec3 origin;
  Vec3 tangent{1, 0, 0};
  Vec3 normal{0, 1, 0};  ///< Toward the centre.
  double curvature = 0;  ///< Never negative, and 0 for a line.

  Vec3 binormal() const { return cross(tangent, normal); }

  /// The same circle with its origin at `s`.
  Circle moved(double s) const {
    if (curvature == 0) return {origin + s * tangent, tangent, normal, 0};
    const double sine = std::sin(curvature * s / 2), cosine = std::cos(curvature * s / 2);
    const Vec3 chord = cosine * tangent + sine * normal, across = cosine * normal - sine * tangent;
    return {origin + (2 * sine / curvature) * chord, cosine * chord + sine * across, cosine * across - sine * chord,
            curvature};
  }

  Vec3 at(double s) const { return moved(s).origin; }

  /// The parameter of the point that is nearest to `point`, within half a turn of `near`.
  double foot(Vec3 point, double near = 0) const {
    const double x = dot(point - origin, tangent);
    if (curvature == 0) return x;
    const double turn = std::atan2(curvature * x, 1 - curvature * dot(point - origin, normal));
    const double ahead = curvature * near - turn;
    return (std::abs(ahead) > full_turn / 2 ? turn + full_turn * std::round(ahead / full_turn) : turn) / curvature;
  }

  /// The way from the circle to a point near it, toward the centre and along the binormal.
  struct Offset {
    double inward;
    double aside;

    double squared() const { return inward * inward + aside * aside; }
  };

  /// `inward` is the algebraic distance of Pratt (1987). It is off by half the distance over the radius, relatively.
  Offset offset(Vec3 point) const {
    const Vec3 way = point - origin;
    const double x = dot(way, tangent), y = dot(way, normal);
    return {y - curvature / 2 * (x * x + y * y), dot(way, binormal())};
  }
};

/// `bend` is the curvature vector. Only its part across `direction` counts.
[[gnu::always_inline]] inline Circle circle_through(Vec3 origin, Vec3 direction, Vec3 bend) {
  const Vec3 tangent = dot(direction, direction) > 0 ? unit(direction) : Vec3{1, 0, 0};
  const Vec3 across = bend - dot(bend, tangent) * tangent;
  const double curvature = norm(across);
  if (!(curvature > 1e-100)) return {origin, tangent, perpendicular(tangent), 0};
  return {origin, tangent, (1 / curvature) * across, curvature};
}

}  // namespace batten::engine::sketch
