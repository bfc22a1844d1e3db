#include "engine/curves/planes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/geometry/box.hpp"

namespace batten {
namespace {

/// A curve is flat, and two planes are one, within this share of its size and of its distance from the origin. It
/// allows for coordinates that were single precision.
constexpr double flat_share = 1e-6;

double flat_slack(const Curve& curve) {
  const BoxN box(curve.control_points, 3);
  return flat_share * (box.diagonal() + std::min(box.magnitude(), 10 * box.diagonal())) +
         16 * double_epsilon * box.magnitude();
}

/// From the first control point, the way to the one that maximises `size`.
template <class Size>
Vec3 longest_way(const Curve& curve, const Size& size) {
  Vec3 longest;
  for (std::size_t i = 3; i < curve.control_points.size(); i += 3) {
    const Vec3 way = Vec3::at(&curve.control_points[i]) - Vec3::at(curve.control_points.data());
    if (size(way) > size(longest)) longest = way;
  }
  return longest;
}

bool lies_across(const Curve& curve, Vec3 normal) {
  const auto height = [&](Vec3 way) { return std::abs(dot(way, normal)); };
  return height(longest_way(curve, height)) <= flat_slack(curve);
}

}  // namespace

bool PlaneList::note_direction(const Curve& curve) {
  const Vec3 along = unit(longest_way(curve, [](Vec3 way) { return norm(way); }));
  const Vec3 area = cross(along, longest_way(curve, [&](Vec3 way) { return norm(cross(along, way)); }));
  const bool is_straight = norm(area) <= flat_slack(curve);
  Vec3 own = is_straight ? perpendicular(along) : unit(area);
  if (own.x + own.y + own.z < -std::max({own.x, own.y, own.z, 0.0})) own = -1 * own;
  for (const Vec3 normal : {normal_, Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{1, 0, 0}, own}) {
    if (!lies_across(curve, normal)) continue;
    normal_ = normal;
    return !is_straight;
  }
  return false;
}

std::optional<std::size_t> PlaneList::lay_flat(Curve& curve) {
  note_direction(curve);
  if (!lies_across(curve, normal_)) return std::nullopt;
  const std::size_t number = number_of(normal_, dot(Vec3::at(curve.control_points.data()), normal_), flat_slack(curve));
  const bool is_level = std::abs(normal_.z) > 0.9, is_front = normal_.y == 1;
  const Vec3 right = is_level ? unit(cross({0, 1, 0}, normal_)) : is_front ? Vec3{1, 0, 0} : perpendicular(normal_);
  const Vec3 up = is_front ? Vec3{0, 0, 1} : cross(normal_, right);
  for (std::size_t i = 0; i < curve.control_points.size(); i += 3) {
    const Vec3 point = Vec3::at(&curve.control_points[i]);
    Vec3{dot(point, right), dot(point, up)}.store(&curve.control_points[i]);
  }
  return number;
}

std::size_t PlaneList::number_of(Vec3 normal, double height, double slack) {
  for (auto known = by_height_.lower_bound(height - slack); known != by_height_.upper_bound(height + slack); ++known) {
    if (norm(known->second.first - normal) <= 10 * flat_share) return known->second.second;
  }
  const char* axis = normal.x == 1 ? "x" : normal.y == 1 ? "y" : normal.z == 1 ? "z" : nullptr;
  names_.push_back(axis != nullptr ? fmt::format("{} {:.15g}", axis, height + 0.0)
                                   : fmt::format("plane {}", names_.size() + 1));
  by_height_.insert({height, {normal, names_.size() - 1}});
  return names_.size() - 1;
}

}  // namespace batten
