// Lays flat curves into the xy plane, and numbers the planes that they came from.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "batten/splines.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

class PlaneList {
 public:
  /// A straight curve lies in many planes. It is given one that is parallel to that of the last curve that was noted or
  /// laid flat, if it can be. Returns false if this curve does not settle a plane.
  bool note_direction(const Curve& curve);

  /// Turns a 3D curve into the xy plane, and returns the number of its own plane. Leaves one that is not flat as it is.
  /// Planes across x show y and z, those across y show x and z, and parallel planes keep their curves in line.
  std::optional<std::size_t> lay_flat(Curve& curve);

  /// Such as "z 0.9", or "plane 3" for one that is oblique.
  const std::vector<std::string>& names() const { return names_; }

 private:
  std::size_t number_of(Vec3 normal, double height, double slack);

  Vec3 normal_{0, 0, 1};
  std::multimap<double, std::pair<Vec3, std::size_t>> by_height_;
  std::vector<std::string> names_;
};

}  // namespace batten
