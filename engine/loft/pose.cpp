#include "engine/loft/pose.hpp"

#include <algorithm>

namespace batten::engine::loft {
namespace {

/// The root mean square distance of a section's points from a plane.
double thickness_about(const Section& section, Vec3 origin, Vec3 normal) {
  double sum = 0;
  for (const Vec3 point : section.points) sum += std::pow(dot(point - origin, normal), 2);
  return std::sqrt(sum / static_cast<double>(section.points.size()));
}

bool encloses_area(const Pose& pose) { return norm(pose.area) > 1e-3 * pose.radius * pose.radius; }

}  // namespace

bool share_plane(const Section& section, const Section& other) {
  const Pose pose = pose_of(section);
  if (other.is_tip() || !encloses_area(pose)) return false;
  const Pose beside = pose_of(other);
  const Vec3 normal = unit(pose.area);
  const double noise = thickness_about(section, pose.centre, normal) + 1e-6 * pose.radius;
  const double apart = norm(beside.centre - pose.centre) + std::abs(beside.radius - pose.radius);
  return noise < 0.02 * apart && thickness_about(other, pose.centre, normal) < 2 * noise * (1 + apart / pose.radius) &&
         std::abs(dot(beside.centre - pose.centre, normal)) < noise;
}

Pose pose_of(const Section& section) {
  const std::vector<Vec3>& points = section.points;
  Pose pose{points[0]};
  double squares = 0;
  Vec3 mean;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vec3 from = points[i - 1] - points[0];
    const Vec3 to = points[i] - points[0];
    const double share = section.params[i] - section.params[i - 1];
    mean += share / 2 * (from + to);
    squares += share / 3 * (dot(from, from) + dot(from, to) + dot(to, to));
    pose.area += 0.5 * cross(from, to);
  }
  pose.centre += mean;
  pose.radius = std::sqrt(std::max(squares - dot(mean, mean), 0.0));
  return pose;
}

ParallelPlanes parallel_planes(const std::vector<Section>& sections) {
  std::vector<Pose> poses(sections.size());
  std::transform(sections.begin(), sections.end(), poses.begin(), pose_of);
  const auto smaller = [](const Pose& a, const Pose& b) { return norm(a.area) < norm(b.area); };
  const Pose& widest = *std::max_element(poses.begin(), poses.end(), smaller);
  if (!encloses_area(widest)) return {};
  ParallelPlanes planes{std::copysign(1.0, dot(widest.area, poses.back().centre - poses[0].centre)) *
                        unit(widest.area)};
  for (std::size_t k = 0; k < poses.size(); ++k) {
    if (thickness_about(sections[k], poses[k].centre, planes.normal) > 0.01 * poses[k].radius) return {};
    planes.heights.push_back(dot(planes.normal, poses[k].centre));
  }
  return planes;
}

slice::Frame frame_round(Vec3 normal) {
  const Vec3 u = perpendicular(normal);
  return {u, cross(normal, u), normal};
}

}  // namespace batten::engine::loft
