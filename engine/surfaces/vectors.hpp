// Points of space and of the parameter plane, as values.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>

namespace batten::space {

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;

  static Point at(const double* xyz) { return {xyz[0], xyz[1], xyz[2]}; }
  void store(double* xyz) const { xyz[0] = x, xyz[1] = y, xyz[2] = z; }
  auto operator<=>(const Point&) const = default;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Point operator*(double s, Point a) { return {s * a.x, s * a.y, s * a.z}; }
inline Point& operator+=(Point& a, Point b) { return a = a + b; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Point cross(Point a, Point b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline double norm(Point a) { return std::sqrt(dot(a, a)); }
inline Point mix(Point a, Point b, double share) { return a + share * (b - a); }

/// `a` at unit length, or zero.
inline Point unit(Point a) {
  const double size = norm(a);
  return size > 0 ? (1 / size) * a : a;
}

/// The angle between two directions, accurate near 0 too.
inline double angle(Point a, Point b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

/// The point of the segment from `a` to `b` that is nearest to `p`.
inline Point nearest_on_segment(Point p, Point a, Point b) {
  const double squared = dot(b - a, b - a);
  return squared > 0 ? mix(a, b, std::clamp(dot(p - a, b - a) / squared, 0.0, 1.0)) : a;
}

inline double distance_to_segment(Point p, Point a, Point b) { return norm(p - nearest_on_segment(p, a, b)); }

struct Box {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
  }
  double diagonal() const { return norm(high - low); }
  Point centre() const { return mix(low, high, 0.5); }
};

/// The box round points stored as [N, 3].
template <class Doubles>
Box box_of(const Doubles& points) {
  Box box;
  for (std::size_t i = 0; i + 2 < points.size(); i += 3) box.add(Point::at(&points[i]));
  return box;
}

}  // namespace batten::space
