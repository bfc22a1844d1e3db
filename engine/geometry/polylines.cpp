#include "engine/geometry/polylines.hpp"

#include <utility>

namespace batten {

std::vector<Vec3> simplified(std::span<const Vec3> points, double tol) {
  if (points.size() < 3) return {points.begin(), points.end()};
  std::vector<Vec3> kept{points.front()};
  std::vector<std::size_t> ends{points.size() - 1};
  for (std::size_t start = 0; !ends.empty();) {
    std::pair<double, std::size_t> farthest{tol * tol, 0};
    for (std::size_t i = start + 1; i < ends.back(); ++i) {
      const Vec3 off = points[i] - nearest_on_segment(points[i], points[start], points[ends.back()]);
      if (dot(off, off) > farthest.first) farthest = {dot(off, off), i};
    }
    if (farthest.second > 0) {
      ends.push_back(farthest.second);
    } else {
      start = ends.back();
      ends.pop_back();
      kept.push_back(points[start]);
    }
  }
  return kept;
}

std::vector<double> running_lengths(std::span<const Vec3> points) {
  std::vector<double> lengths(points.size());
  for (std::size_t i = 1; i < points.size(); ++i) lengths[i] = lengths[i - 1] + norm(points[i] - points[i - 1]);
  return lengths;
}

double signed_area(std::span<const Vec3> ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]).z;
  return twice / 2;
}

bool encloses(std::span<const Vec3> ring, Vec3 point) {
  bool inside = false;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Vec3 a = ring[i - 1] - point, b = ring[i] - point;
    if ((a.y > 0) != (b.y > 0) && (cross(a, b).z > 0) == (b.y > 0)) inside = !inside;
  }
  return inside;
}

bool encloses(std::span<const Vec3> ring, std::span<const Vec3> inner) {
  int votes = 0;
  for (const std::size_t third : {0, 1, 2}) votes += encloses(ring, inner[third * (inner.size() - 1) / 3]) ? 1 : 0;
  return votes >= 2;
}

}  // namespace batten
