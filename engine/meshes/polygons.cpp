#include "engine/meshes/polygons.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/meshes/vertices.hpp"

namespace batten {
namespace {

/// A polygon as seen along its normal, from which ears are clipped (Meisters 1975).
class Outline {
 public:
  Outline(const Mesh& mesh, std::span<const std::uint32_t> corners)
      : mesh_(mesh), corners_(corners.begin(), corners.end()) {
    for (std::size_t i = 2; i < size(); ++i) normal_ = normal_ + cross(at(i - 1) - at(0), at(i) - at(0));
  }

  std::size_t size() const { return corners_.size(); }

  bool is_convex() const {
    for (std::size_t i = 0; i < size(); ++i) {
      if (turn(at(i), at(i + 1), at(i + 2)) < 0) return false;
    }
    return true;
  }

  /// Whether the triangle of the corners i, i + 1 and i + 2 lies inside.
  bool is_ear(std::size_t i) const {
    const Vec3 a = at(i);
    const Vec3 b = at(i + 1);
    const Vec3 c = at(i + 2);
    if (turn(a, b, c) < 0) return false;
    if (turn(a, b, c) == 0) return true;
    for (std::size_t k = 3; k < size(); ++k) {
      const Vec3 p = at(i + k);
      if (turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && p != a && p != b && p != c) return false;
    }
    return true;
  }

  std::array<std::uint32_t, 3> clip(std::size_t i) {
    const std::array ear{corners_[i % size()], corners_[(i + 1) % size()], corners_[(i + 2) % size()]};
    corners_.erase(corners_.begin() + static_cast<std::ptrdiff_t>((i + 1) % size()));
    return ear;
  }

  std::span<const std::uint32_t> corners() const { return corners_; }

 private:
  Vec3 at(std::size_t i) const { return vertex_of(mesh_, corners_[i % size()]); }
  double turn(const Vec3& a, const Vec3& b, const Vec3& c) const { return dot(cross(b - a, c - a), normal_); }

  const Mesh& mesh_;
  std::vector<std::uint32_t> corners_;
  Vec3 normal_;
};

}  // namespace

void add_polygon(Mesh& mesh, std::span<const std::uint32_t> corners) {
  Outline outline(mesh, corners);
  if (!outline.is_convex()) {
    if (corners.size() > max_concave_corners) {
      throw Error(
          fmt::format("a concave face has {} corners, and the limit is {}", corners.size(), max_concave_corners));
    }
    // A polygon that crosses itself may run out of ears. What is left of it then becomes a fan.
    for (std::size_t i = 0, misses = 0; outline.size() > 3 && misses < outline.size(); i = (i + 1) % outline.size()) {
      misses = outline.is_ear(i) ? 0 : misses + 1;
      if (misses == 0) mesh.triangles.push_back(outline.clip(i));
    }
  }
  const auto fan = outline.corners();
  for (std::size_t i = 2; i < fan.size(); ++i) mesh.triangles.push_back({fan[0], fan[i - 1], fan[i]});
}

}  // namespace batten
