// From cells to one connected mesh.
#include <numeric>

#include "engine/geometry/vectors.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/tessellate/cells.hpp"
#include "engine/tessellate/front.hpp"

namespace batten::engine::tessellate {
namespace {

void sort_distinct(std::vector<Node>& nodes) {
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

/// True if the surface's two edges at the ends of `direction` are the same curve.
bool has_seam(const Surface& surface, Direction direction) {
  const Curve first = iso_curve(surface, direction, domain(surface, direction).start);
  const Curve last = iso_curve(surface, direction, domain(surface, direction).end);
  const double weld = weld_distance(surface);
  for (std::size_t i = 0; i < first.control_points.size(); i += 3) {
    if (distance(&first.control_points[i], &last.control_points[i], 3) > weld) return false;
  }
  return true;
}

/// Every node of the mesh, sorted both ways, so that those on any side of a cell are found together.
class NodeIndex {
 public:
  NodeIndex(const std::vector<Cell>& cells, std::array<bool, 2> seams) {
    for (const Cell& cell : cells) {
      const auto [low, high] = cell.box;
      by_u_.insert(by_u_.end(), {low, high, {low[0], high[1]}, {high[0], low[1]}});
      for (const Edge& edge : cell.edges) by_u_.insert(by_u_.end(), {edge.from, edge.to});
    }
    for (const int axis : {0, 1}) {
      for (std::size_t i = seams[axis] ? by_u_.size() : 0; i-- > 0;) {
        Node twin = by_u_[i];
        twin[axis] = last_tick - twin[axis];
        if (twin[axis] == 0 || twin[axis] == last_tick) by_u_.push_back(twin);
      }
    }
    sort_distinct(by_u_);
    by_u_.shrink_to_fit();
    for (const Node& node : by_u_) by_v_.push_back({node[1], node[0]});
    sort_distinct(by_v_);
  }

  const std::vector<Node>& nodes() const { return by_u_; }

  std::uint32_t number(const Node& node) const {
    return static_cast<std::uint32_t>(std::lower_bound(by_u_.begin(), by_u_.end(), node) - by_u_.begin());
  }

  /// The nodes on the sides of a cell and on its edges.
  void collect(const Cell& cell, std::vector<Node>& found) const {
    const auto [low, high] = cell.box;
    found.clear();
    for (const Node& corner : {low, high}) {
      auto node = std::lower_bound(by_u_.begin(), by_u_.end(), Node{corner[0], low[1]});
      for (; node != by_u_.end() && *node <= Node{corner[0], high[1]}; ++node) found.push_back(*node);
      node = std::upper_bound(by_v_.begin(), by_v_.end(), Node{corner[1], low[0]});
      for (; (*node)[1] < high[0]; ++node) found.push_back({(*node)[1], (*node)[0]});
    }
    for (const Edge& edge : cell.edges) found.insert(found.end(), {edge.from, edge.to});
    sort_distinct(found);
  }

 private:
  std::vector<Node> by_u_;
  std::vector<Node> by_v_;  ///< As (v, u).
};

/// For each vertex, the one that stands for it. Only `candidates` are merged: those at a seam or a pole, and those
/// where a loop passes within rounding of a cell's corner.
std::vector<std::uint32_t> welded(const std::vector<double>& points, const std::vector<std::uint32_t>& candidates,
                                  double weld) {
  std::vector<std::uint32_t> target(points.size() / 3);
  std::iota(target.begin(), target.end(), 0);
  const auto point = [&](std::uint32_t vertex) { return Vec3::at(&points[3 * std::size_t{vertex}]); };
  const Vec3 oblique = unit(Vec3{0.5377, 0.6831, 0.4219});
  std::vector<std::pair<double, std::uint32_t>> sorted;
  sorted.reserve(candidates.size());
  for (const std::uint32_t vertex : candidates) sorted.emplace_back(dot(point(vertex) - point(0), oblique), vertex);
  std::sort(sorted.begin(), sorted.end());
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    for (std::size_t j = i; j-- > 0 && sorted[i].first - sorted[j].first <= weld;) {
      if (norm(point(sorted[i].second) - point(sorted[j].second)) > weld) continue;
      target[sorted[i].second] = target[sorted[j].second];
      break;
    }
  }
  return target;
}

/// Applies `target`, and drops the triangles that collapse and the vertices that nothing uses.
Mesh compacted(const Mesh& loose, const std::vector<std::uint32_t>& target) {
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  std::vector<std::uint32_t> renumbered(target.size(), unused);
  Mesh mesh;
  for (auto triangle : loose.triangles) {
    for (std::uint32_t& vertex : triangle) vertex = target[vertex];
    if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0]) continue;
    for (std::uint32_t& vertex : triangle) {
      if (renumbered[vertex] == unused) {
        renumbered[vertex] = static_cast<std::uint32_t>(mesh.vertices.size() / 3);
        std::copy_n(&loose.vertices[3 * std::size_t{vertex}], 3, std::back_inserter(mesh.vertices));
      }
      vertex = renumbered[vertex];
    }
    mesh.triangles.push_back(triangle);
  }
  return mesh;
}

}  // namespace

Mesh mesh_cells(const Surface& surface, const std::array<Axis, 2>& axes, const std::vector<Cell>& cells,
                std::vector<double>* params) {
  const NodeIndex index(cells, {has_seam(surface, Direction::u), has_seam(surface, Direction::v)});
  Mesh loose;
  std::vector<std::uint32_t> weldable;
  Front front;
  std::vector<Node> nodes;
  std::vector<std::uint32_t> numbers;
  for (const Cell& cell : cells) {
    index.collect(cell, nodes);
    numbers.clear();
    for (const Node& node : nodes) {
      numbers.push_back(index.number(node));
      if (!cell.edges.empty() || node[0] % last_tick == 0 || node[1] % last_tick == 0)
        weldable.push_back(numbers.back());
    }
    const Edge bottom[] = {{cell.box.low, {cell.box.high[0], cell.box.low[1]}}};
    const auto edges = cell.edges.empty() ? std::span<const Edge>(bottom) : std::span<const Edge>(cell.edges);
    for (const Front::Triangle& triangle : front.fill(cell.box, nodes, edges, cell.stretch)) {
      loose.triangles.push_back({numbers[triangle[0]], numbers[triangle[1]], numbers[triangle[2]]});
    }
  }
  std::vector<double> uv;
  for (const Node& node : index.nodes()) uv.insert(uv.end(), {axes[0].param(node[0]), axes[1].param(node[1])});
  loose.vertices = evaluate(surface, uv).points;
  if (params == nullptr) return compacted(loose, welded(loose.vertices, weldable, weld_distance(surface)));
  *params = std::move(uv);
  return loose;
}

}  // namespace batten::engine::tessellate
