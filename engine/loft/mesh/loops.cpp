#include "engine/loft/mesh/loops.hpp"

#include "engine/geometry/polylines.hpp"
#include "engine/meshes/triangle_tree.hpp"

namespace batten::engine::loft {
namespace {

void mark_holes(std::vector<Loop>& loops) {
  for (Loop& inner : loops) {
    if (!inner.closed) continue;
    for (const Loop& outer : loops) {
      if (outer.closed && outer.area > inner.area && boxes_meet(inner.box, outer.box, 0) &&
          encloses(outer.points, inner.points))
        inner.hole = !inner.hole;
    }
  }
}

/// Follows a point along a loop. It looks all round only where the stretch that it is on is too far away.
class Follower {
 public:
  Follower(const Loop& loop, double limit) : loop_(loop), count_(loop.points.size() - 1), limit_(limit * limit) {}

  double squared_distance(Vec3 point) {
    point.z = loop_.height();
    double least = squared_to(at_, point);
    for (const std::size_t step : {std::size_t{1}, count_ - 1}) {
      for (double next = 0; (next = squared_to((at_ + step) % count_, point)) < least; least = next)
        at_ = (at_ + step) % count_;
    }
    if (least <= limit_ && started_) return least;
    for (std::size_t segment = 0; segment < count_; ++segment) {
      if (const double squared = squared_to(segment, point); squared < least) least = squared, at_ = segment;
    }
    started_ = true;
    return least;
  }

 private:
  double squared_to(std::size_t segment, Vec3 point) const {
    const Vec3 off = point - nearest_on_segment(point, loop_.points[segment], loop_.points[segment + 1]);
    return dot(off, off);
  }

  const Loop& loop_;
  std::size_t count_;
  double limit_;
  std::size_t at_ = 0;
  bool started_ = false;
};

double farthest_from(const Loop& from, const Loop& to, double limit) {
  Follower follower(to, limit);
  double worst = follower.squared_distance(from.points[0]);
  for (std::size_t i = 1; i < from.points.size() && worst <= limit * limit; ++i) {
    const Vec3 start = from.points[i - 1], end = from.points[i];
    const int looks = 1 + static_cast<int>(32 * norm(end - start) / from.length);
    for (int look = 1; look <= looks; ++look)
      worst = std::max(worst, follower.squared_distance(mix(start, end, 1.0 * look / looks)));
  }
  return worst <= limit * limit ? std::sqrt(worst) : HUGE_VAL;
}

}  // namespace

std::vector<Loop> loops_of(const slice::Section& section, double tol) {
  std::vector<Loop> loops;
  for (const slice::Contour& contour : section) {
    Loop loop{.points = contour.points, .closed = contour.closed};
    if (loop.closed) {
      // The least point is a corner of the hull, so thinning would have kept it anyway.
      std::rotate(loop.points.begin(), std::min_element(loop.points.begin(), loop.points.end()), loop.points.end());
      loop.points.push_back(loop.points[0]);
    }
    loop.points = simplified(loop.points, thinning_share * tol);
    for (const Vec3 point : loop.points) loop.box.add(point);
    if (loop.box.diagonal() < tol || (loop.closed && loop.points.size() < 4)) continue;
    loop.length = running_lengths(loop.points).back();
    const double area = loop.closed ? signed_area(loop.points) : 0;
    if (area < 0) std::reverse(loop.points.begin(), loop.points.end());
    loop.area = std::abs(area);
    loops.push_back(std::move(loop));
  }
  std::sort(loops.begin(), loops.end(), [](const Loop& a, const Loop& b) { return a.box.low < b.box.low; });
  mark_holes(loops);
  return loops;
}

void measure_clearances(std::span<Loop* const> loops, double reach) {
  Mesh segments;
  std::vector<std::pair<Loop*, std::size_t>> owners;
  for (Loop* const each : loops) {
    Loop& loop = *each;
    loop.clearances.assign(loop.points.size(), HUGE_VAL);
    const auto is_near = [&](const Loop* other) { return other != each && boxes_meet(loop.box, other->box, reach); };
    if (std::none_of(loops.begin(), loops.end(), is_near)) continue;
    for (std::size_t i = 0; i < loop.points.size(); ++i) {
      const auto index = static_cast<std::uint32_t>(owners.size());
      segments.vertices.insert(segments.vertices.end(), {loop.points[i].x, loop.points[i].y, loop.points[i].z});
      segments.triangles.push_back({i > 0 ? index - 1 : index, index, index});
      owners.emplace_back(&loop, i);
    }
  }
  if (owners.empty()) return;
  const TriangleTree tree(segments);
  for (const auto& owner : owners) {
    const MeshFoot foot = tree.nearest(owner.first->points[owner.second], reach,
                                       [&](std::uint32_t segment) { return owners[segment].first != owner.first; });
    if (foot.distance > reach) continue;
    const auto [other, end] = owners[foot.at.triangle];
    for (double* clearance :
         {&owner.first->clearances[owner.second], &other->clearances[end], &other->clearances[end > 0 ? end - 1 : 0]})
      *clearance = std::min(*clearance, foot.distance);
  }
}

double narrowest_gap(const Loop& loop, double limit) {
  const std::vector<Vec3>& points = loop.points;
  const std::vector<double> lengths = running_lengths(points);
  double least = std::min(limit, std::ranges::min(loop.clearances));
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t k = 1; k < points.size(); ++k) {
      if (std::min(points[k - 1].x, points[k].x) > points[i].x + least ||
          std::max(points[k - 1].x, points[k].x) < points[i].x - least)
        continue;
      const Vec3 foot = nearest_on_segment(points[i], points[k - 1], points[k]);
      const double gap = norm(foot - points[i]),
                   path = std::abs(lengths[k - 1] + norm(foot - points[k - 1]) - lengths[i]);
      if ((loop.closed ? std::min(path, loop.length - path) : path) > 3 * gap + limit) least = std::min(least, gap);
    }
  }
  return least;
}

double distance_between(const Loop& first, const Loop& second, double limit) {
  const Vec3 low = first.box.low - second.box.low, high = first.box.high - second.box.high;
  if (std::max({std::abs(low.x), std::abs(low.y), std::abs(high.x), std::abs(high.y)}) > limit) return HUGE_VAL;
  const double there = farthest_from(first, second, limit);
  return there > limit ? there : std::max(there, farthest_from(second, first, limit));
}

}  // namespace batten::engine::loft
