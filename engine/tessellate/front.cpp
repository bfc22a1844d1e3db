#include "engine/tessellate/front.hpp"

#include <algorithm>
#include <cstdlib>

#include "engine/core/failure.hpp"
#include "engine/geometry/box.hpp"

namespace batten::engine::tessellate {
namespace {

[[noreturn]] void give_up_on_cell() {
  throw Failure(Status::unstable, "trimming loops run too close to one another, or to the domain's edge, to be meshed");
}

}  // namespace

const std::vector<Front::Triangle>& Front::fill(const Rectangle& box, std::span<const Node> nodes,
                                                std::span<const Edge> edges, double stretch) {
  box_ = box;
  nodes_ = nodes;
  stretch_ = stretch;
  open_.clear();
  triangles_.clear();
  for (const Edge& edge : edges) open_along(edge);
  while (!open_.empty()) {
    const auto [from, to] = open_.back();
    open_.pop_back();
    const std::size_t apex = apex_for(from, to);
    triangles_.push_back({from, to, apex});
    if (triangles_.size() > 2 * nodes.size()) give_up_on_cell();
    open(from, apex);
    open(apex, to);
  }
  return triangles_;
}

/// Opens an edge in parts, from each node on it to the next.
void Front::open_along(const Edge& edge) {
  const auto reach = [](const Node& a, const Node& b) { return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]); };
  ranked_.clear();
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Tick travelled = reach(edge.from, nodes_[i]);
    if (travelled + reach(nodes_[i], edge.to) == reach(edge.from, edge.to) &&
        side_of(edge.from, edge.to, nodes_[i]) == 0) {
      ranked_.emplace_back(static_cast<double>(travelled), i);
    }
  }
  std::sort(ranked_.begin(), ranked_.end());
  for (std::size_t i = 1; i < ranked_.size(); ++i) open(ranked_[i - 1].second, ranked_[i].second);
}

/// Asks for a triangle to the left of an edge, unless the front meets itself there.
void Front::open(std::size_t from, std::size_t to) {
  const auto opposite = std::find(open_.begin(), open_.end(), std::pair(to, from));
  if (opposite != open_.end()) {
    open_.erase(opposite);
  } else if (!faces_out({nodes_[from], nodes_[to]}, box_)) {
    open_.emplace_back(from, to);
  }
}

std::size_t Front::apex_for(std::size_t from, std::size_t to) {
  ranked_.clear();
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (side_of(nodes_[from], nodes_[to], nodes_[i]) <= 0) continue;
    const auto toward = [&](std::size_t k) {
      return Vec3{static_cast<double>(nodes_[k][0] - nodes_[i][0]),
                  static_cast<double>(nodes_[k][1] - nodes_[i][1]) * stretch_};
    };
    const double cotangent = dot(toward(from), toward(to)) / std::max(cross(toward(from), toward(to)).z, 1e-9);
    ranked_.emplace_back(cotangent, i);
  }
  while (!ranked_.empty()) {
    const auto widest = std::min_element(ranked_.begin(), ranked_.end());
    if (is_free({from, to, widest->second})) return widest->second;
    ranked_.erase(widest);
  }
  give_up_on_cell();
}

/// True if a triangle holds no other node, and the front does not cross it.
bool Front::is_free(const Triangle& triangle) const {
  const Node& a = nodes_[triangle[0]];
  const Node& b = nodes_[triangle[1]];
  const Node& c = nodes_[triangle[2]];
  for (const Node& p : nodes_) {
    if (&p == &a || &p == &b || &p == &c) continue;
    if (side_of(a, b, p) >= 0 && side_of(b, c, p) >= 0 && side_of(c, a, p) >= 0) return false;
  }
  return std::none_of(open_.begin(), open_.end(), [&](const auto& edge) {
    const Node& p = nodes_[edge.first];
    const Node& q = nodes_[edge.second];
    const auto crosses = [&](const Node& end) {
      return side_of(end, c, p) * side_of(end, c, q) < 0 && side_of(p, q, end) * side_of(p, q, c) < 0;
    };
    return crosses(a) || crosses(b);
  });
}

}  // namespace batten::engine::tessellate
