#include "engine/trim/arcs.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>

#include "batten/surface_toolkit.hpp"
#include "engine/geometry/bezier.hpp"

namespace batten::engine::trim {
namespace {

using WeightedPoints = std::array<Vec3, max_degree + 1>;

WeightedPoints weighted(const std::vector<Vec3>& controls) {
  WeightedPoints points;
  for (std::size_t i = 0; i < controls.size(); ++i) points[i] = controls[i].z * Vec3{controls[i].x, controls[i].y, 1};
  return points;
}

Vec3 unweighted(Vec3 p) { return {p.x / p.z, p.y / p.z, p.z}; }

}  // namespace

std::string Frame::place(Vec3 p) const {
  const Vec3 params = to_params(p);
  return fmt::format("({:.6g}, {:.6g})", params.x, params.y);
}

Frame frame_of(const Surface& surface) { return {domain(surface, Direction::u), domain(surface, Direction::v)}; }

Arc::Arc(std::vector<Vec3> controls, std::size_t loop) : controls_(std::move(controls)), loop_(loop) {
  for (std::size_t i = 0; i < size(); ++i) {
    box_.add(control(i));
    bulge_ = std::max(bulge_, distance_to_segment(control(i), start(), end()));
  }
}

std::pair<Arc, Arc> Arc::halves() const {
  WeightedPoints before;
  WeightedPoints after = weighted(controls_);
  subdivide(before.data(), after.data(), size(), [](Vec3 a, Vec3 b) { return mix(a, b, 0.5); });
  std::vector<Vec3> left = controls_;
  std::vector<Vec3> right = controls_;
  for (std::size_t i = 1; i < size(); ++i) {
    left[i] = unweighted(before[i]);
    right[i - 1] = unweighted(after[i - 1]);
  }
  return {Arc(std::move(left), loop_), Arc(std::move(right), loop_)};
}

std::pair<Vec3, Vec3> Arc::at(double t) const {
  WeightedPoints points = weighted(controls_);
  for (std::size_t step = 1; step + 1 < size(); ++step) {
    for (std::size_t i = 0; i + step < size(); ++i) points[i] = mix(points[i], points[i + 1], t);
  }
  const Vec3 value = mix(points[0], points[1], t);
  const Vec3 slope = static_cast<double>(size() - 1) * (points[1] - points[0]);
  const Vec3 point = (1 / value.z) * value;
  return {{point.x, point.y}, (1 / value.z) * (slope - slope.z * point)};
}

bool Arc::crosses_ray(Vec3 p, int halvings) const {
  const bool in_box = p.x >= box_.low.x && p.x <= box_.high.x && p.y >= box_.low.y && p.y <= box_.high.y;
  if (in_box && size() > 2 && halvings > 0) {
    const auto [left, right] = halves();
    return left.crosses_ray(p, halvings - 1) != right.crosses_ray(p, halvings - 1);
  }
  const bool rises = end().y > p.y;
  return (start().y > p.y) != rises && (cross(end() - start(), p - start()).z > 0) == rises;
}

void refine(std::vector<Arc>& arcs, const std::function<bool(const Arc&)>& too_coarse) {
  std::vector<Arc> pending(std::make_move_iterator(arcs.rbegin()), std::make_move_iterator(arcs.rend()));
  arcs.clear();
  while (!pending.empty()) {
    Arc arc = std::move(pending.back());
    pending.pop_back();
    if (arc.bulge() > contact && too_coarse(arc)) {
      auto [left, right] = arc.halves();
      pending.push_back(std::move(right));
      pending.push_back(std::move(left));
    } else {
      arcs.push_back(std::move(arc));
    }
  }
}

ArcTree::ArcTree(const std::vector<Arc>& arcs) : nodes_(2 * std::bit_ceil(arcs.size())) {
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    for (std::size_t node = nodes_.size() / 2 + i; node > 0; node /= 2) {
      nodes_[node].add(arcs[i].box().low);
      nodes_[node].add(arcs[i].box().high);
    }
  }
}

void ArcTree::near(const Box3& box, double margin, const std::function<void(std::size_t)>& visit) const {
  std::array<std::size_t, 64> pending{1};
  for (std::size_t count = nodes_.empty() ? 0 : 1; count > 0;) {
    const std::size_t node = pending[--count];
    const Box3& other = nodes_[node];
    if (!(other.low.x <= box.high.x + margin && other.high.x >= box.low.x - margin &&
          other.low.y <= box.high.y + margin && other.high.y >= box.low.y - margin)) {
      continue;
    }
    if (node >= nodes_.size() / 2) {
      visit(node - nodes_.size() / 2);
    } else {
      pending[count++] = 2 * node + 1;
      pending[count++] = 2 * node;
    }
  }
}

}  // namespace batten::engine::trim
