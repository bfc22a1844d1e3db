#include "engine/meshes/triangle_tree.hpp"

#include <algorithm>
#include <bit>

#include "engine/pipeline/parallel.hpp"

namespace batten {
namespace {

constexpr std::size_t triangles_per_leaf = 4;

double squared_distance_to(const Box3& box, Vec3 p) {
  const Vec3 off{std::max({box.low.x - p.x, p.x - box.high.x, 0.0}), std::max({box.low.y - p.y, p.y - box.high.y, 0.0}),
                 std::max({box.low.z - p.z, p.z - box.high.z, 0.0})};
  return dot(off, off);
}

/// As `foot_on_triangle`, with the distance squared. It gives up early if that is sure to be above `limit`.
MeshFoot squared_foot(Vec3 point, const TriangleCorners& t, double limit) {
  const Vec3 first = t[1] - t[0], second = t[2] - t[0], offset = point - t[0];
  const Vec3 normal = cross(first, second);
  const double squared_area = dot(normal, normal);
  MeshFoot best;
  const auto consider = [&](double s, double r) {
    const Vec3 miss = offset - s * first - r * second;
    if (dot(miss, miss) < best.distance) best = {{0, s, r}, dot(miss, miss)};
  };
  double s = -1, r = -1;
  const bool has_plane = squared_area > 1e-20 * dot(first, first) * dot(second, second);
  if (has_plane) {
    const double height = dot(offset, normal);
    if (height * height > limit * squared_area) return best;
    s = dot(cross(offset, second), normal) / squared_area;
    r = dot(cross(first, offset), normal) / squared_area;
    if (s >= 0 && r >= 0 && s + r <= 1) consider(s, r);
  }
  const auto share_along = [](Vec3 from_start, Vec3 edge) {
    return dot(edge, edge) > 0 ? std::clamp(dot(from_start, edge) / dot(edge, edge), 0.0, 1.0) : 0;
  };
  if (r < 0) consider(share_along(offset, first), 0);
  if (s < 0) consider(0, share_along(offset, second));
  if (!has_plane || s + r > 1) {
    const double share = share_along(offset - first, second - first);
    consider(1 - share, share);
  }
  return best;
}

}  // namespace

MeshFoot foot_on_triangle(Vec3 point, const TriangleCorners& corners) {
  const MeshFoot foot = squared_foot(point, corners, HUGE_VAL);
  return {foot.at, std::sqrt(foot.distance)};
}

struct TriangleTree::Key {
  Vec3 centre;
  std::uint32_t triangle;
};

TriangleTree::TriangleTree(const Mesh& mesh) {
  std::vector<Key> keys;
  keys.reserve(mesh.triangles.size());
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    const TriangleCorners t = corners_of(mesh, i);
    if (const Vec3 sum = t[0] + t[1] + t[2]; is_finite(sum)) keys.push_back({sum, i});
  }
  entries_.resize(keys.size());
  boxes_.resize(2 * std::bit_ceil(keys.size() / triangles_per_leaf + 1));
  build(1, 0, keys.size(), keys, mesh);
}

void TriangleTree::build(std::size_t node, std::size_t first, std::size_t end, std::vector<Key>& keys,
                         const Mesh& mesh) {
  Box3& box = boxes_[node];
  if (end - first <= triangles_per_leaf) {
    for (std::size_t i = first; i < end; ++i) {
      entries_[i] = {corners_of(mesh, keys[i].triangle), keys[i].triangle};
      for (const Vec3 corner : entries_[i].corners) box.add(corner);
    }
    return;
  }
  Box3 centres;
  for (std::size_t i = first; i < end; ++i) centres.add(keys[i].centre);
  const Vec3 size = centres.high - centres.low;
  const auto axis = size.x >= std::max(size.y, size.z) ? &Vec3::x : size.y >= size.z ? &Vec3::y : &Vec3::z;
  const std::size_t cuts[] = {first, (first + end) / 2, end};
  std::nth_element(keys.data() + first, keys.data() + cuts[1], keys.data() + end,
                   [axis](const Key& a, const Key& b) { return a.centre.*axis < b.centre.*axis; });
  const auto build_half = [&](std::size_t half) { build(2 * node + half, cuts[half], cuts[half + 1], keys, mesh); };
  if (constexpr std::size_t worth_a_thread = 16'384; end - first > worth_a_thread) {
    parallel_for(2, build_half);
  } else {
    build_half(0);
    build_half(1);
  }
  box = boxes_[2 * node];
  box.add(boxes_[2 * node + 1].low);
  box.add(boxes_[2 * node + 1].high);
}

template <class Counts>
MeshFoot TriangleTree::search(Vec3 point, double limit, const Counts& counts) const {
  struct Visit {
    std::uint32_t node, first, end;
    double squared_distance;
  };
  Visit waiting[40];
  std::size_t count = 0;
  waiting[count++] = {1, 0, static_cast<std::uint32_t>(entries_.size()), 0};
  MeshFoot best;
  double least = limit * limit;
  while (count > 0) {
    const auto [node, first, end, squared_distance] = waiting[--count];
    if (!(squared_distance < least)) continue;
    if (end - first <= triangles_per_leaf) {
      for (std::uint32_t i = first; i < end; ++i) {
        MeshFoot foot = squared_foot(point, entries_[i].corners, least);
        foot.at.triangle = entries_[i].triangle;
        if (!(foot.distance < least) || !counts(foot.at.triangle)) continue;
        best = foot;
        least = foot.distance;
      }
      continue;
    }
    const std::uint32_t middle = first + (end - first) / 2, left = 2 * node;
    const Visit low{left, first, middle, squared_distance_to(boxes_[left], point)};
    const Visit high{left + 1, middle, end, squared_distance_to(boxes_[left + 1], point)};
    const bool low_first = low.squared_distance <= high.squared_distance;
    waiting[count++] = low_first ? high : low;
    waiting[count++] = low_first ? low : high;
  }
  return {best.at, std::sqrt(best.distance)};
}

MeshFoot TriangleTree::nearest(Vec3 point, double limit) const {
  return search(point, limit, [](std::uint32_t) { return true; });
}

MeshFoot TriangleTree::nearest(Vec3 point, double limit, const std::function<bool(std::uint32_t)>& counts) const {
  return search(point, limit, counts);
}

}  // namespace batten
