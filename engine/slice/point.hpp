#pragma once

#include <cmath>
#include <compare>
#include <cstddef>

#include "batten/samples.hpp"

namespace batten::slicing {

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;

  auto operator<=>(const Point&) const = default;
};

inline Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Point operator*(double s, const Point& a) { return {s * a.x, s * a.y, s * a.z}; }
inline double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Point cross(const Point& a, const Point& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }
inline bool is_finite(const Point& a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

inline Point vertex_of(const Mesh& mesh, std::size_t index) {
  const double* row = &mesh.vertices[3 * index];
  return {row[0], row[1], row[2]};
}

}  // namespace batten::slicing
