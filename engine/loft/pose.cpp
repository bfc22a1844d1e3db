#include "engine/loft/pose.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace batten::engine::loft {
namespace {

/// The root mean square distance of a section's points from a plane.
double thickness_about(const Section& section, Vec3 origin, Vec3 normal) {
  double sum = 0;
  for (const Vec3 point : section.points) sum += std::pow(dot(point - origin, normal), 2);
  return std::sqrt(sum / static_cast<double>(section.points.size()));
}

bool encloses_area(const Pose& pose) { return norm(pose.area) > 1e-3 * pose.radius * pose.radius; }

/// True if `section` is flat but for noise, and `other` lies beside it or within it in the same plane.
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

}  // namespace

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

std::vector<double> plane_heights(const Stack& stack) {
  std::vector<Pose> poses(stack.sections.size());
  std::transform(stack.sections.begin(), stack.sections.end(), poses.begin(), pose_of);
  const auto smaller = [](const Pose& a, const Pose& b) { return norm(a.area) < norm(b.area); };
  const Pose& widest = *std::max_element(poses.begin(), poses.end(), smaller);
  if (!encloses_area(widest)) return {};
  const Vec3 normal = std::copysign(1.0, dot(widest.area, poses.back().centre - poses[0].centre)) * unit(widest.area);
  std::vector<double> heights;
  for (std::size_t k = 0; k < poses.size(); ++k) {
    if (thickness_about(stack.sections[k], poses[k].centre, normal) > 0.01 * poses[k].radius) return {};
    heights.push_back(dot(normal, poses[k].centre));
  }
  return heights;
}

void check_one_loop_per_plane(const Stack& stack, const std::vector<std::string>& names) {
  std::vector<std::size_t> order(stack.sections.size());
  std::iota(order.begin(), order.end(), 0);
  if (const std::vector<double> heights = plane_heights(stack); !heights.empty()) {
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return heights[a] < heights[b]; });
  }
  std::vector<std::pair<std::size_t, std::size_t>> shared;
  for (std::size_t i = 1; i < order.size(); ++i) {
    const auto [first, second] = std::minmax(order[i - 1], order[i]);
    if (share_plane(stack.sections[first], stack.sections[second])) shared.emplace_back(first, second);
  }
  const bool flat_sheet = !stack.closed && shared.size() + 1 == stack.sections.size();
  if (shared.empty() || flat_sheet) return;
  const auto [first, second] = *std::min_element(shared.begin(), shared.end());
  throw Error(
      fmt::format("{} and {} lie in one plane, so the stack splits into several loops there: a loft needs one "
                  "to a plane, as `slice --longest` gives",
                  section_label(first, names), section_label(second, names)));
}

}  // namespace batten::engine::loft
