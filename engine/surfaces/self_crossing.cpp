#include "engine/surfaces/self_crossing.hpp"

#include <array>

#include "engine/geometry/box.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

/// A tree of boxes over the cells of a grid of points on the surface.
class CellTree {
 public:
  explicit CellTree(const Surface& surface) {
    const std::vector<double> breaks_u = breakpoints(surface, Direction::u),
                              breaks_v = breakpoints(surface, Direction::v);
    const int per_span = breaks_u.size() * breaks_v.size() < 10'000 ? 3 : 1;
    const auto params = [&](const std::vector<double>& breaks, int least) {
      return subdivided(breaks, std::max(per_span, least / static_cast<int>(breaks.size() - 1)));
    };
    const std::vector<double> u = params(breaks_u, 96), v = params(breaks_v, 48);
    columns_ = v.size();
    points_ = evaluate_grid(surface, u, v).points;
    const std::vector<double> middles_u = middles(u), middles_v = middles(v);
    on_u_edges_ = evaluate_grid(surface, middles_u, v).points;
    on_v_edges_ = evaluate_grid(surface, u, middles_v).points;
    centres_ = evaluate_grid(surface, middles_u, middles_v).points;
    nodes_.reserve(2 * u.size() * v.size());
    build({0, u.size() - 1}, {0, v.size() - 1});
    rounding_ = 1e-9 * nodes_[0].box.diagonal();
  }

  std::optional<Vec3> search(std::size_t a, std::size_t b) const {
    const Node &first = nodes_[a], &second = nodes_[b];
    if (!boxes_meet(first.box, second.box, 0) || first.box.low.z > second.box.high.z ||
        second.box.low.z > first.box.high.z)
      return std::nullopt;
    if (first.right == 0 && second.right == 0) {
      const auto apart = [](std::size_t i, std::size_t k) { return i > k + 1 || k > i + 1; };
      if (!apart(first.i, second.i) && !apart(first.j, second.j)) return std::nullopt;
      const std::optional<Vec3> place = pierces(first, second);
      return place ? place : pierces(second, first);
    }
    if (first.right == 0 || (second.right != 0 && second.box.diagonal() > first.box.diagonal())) return search(b, a);
    std::optional<Vec3> place = search(a + 1, a == b ? a + 1 : b);
    if (!place && a == b) place = search(a + 1, first.right);
    return place ? place : search(first.right, a == b ? first.right : b);
  }

 private:
  using Range = std::pair<std::size_t, std::size_t>;
  using Triangle = std::array<Vec3, 3>;

  /// Its first child follows it. A leaf is one cell, and has no `right`.
  struct Node {
    Box3 box;
    std::size_t i = 0, j = 0, right = 0;
  };

  static std::vector<double> middles(std::vector<double> params) {
    for (std::size_t i = 0; i + 1 < params.size(); ++i) params[i] = (params[i] + params[i + 1]) / 2;
    params.pop_back();
    return params;
  }

  Vec3 point(std::size_t i, std::size_t j) const { return Vec3::at(&points_[3 * (i * columns_ + j)]); }

  Box3 build(Range u, Range v) {
    const std::size_t index = nodes_.size(), rows = u.second - u.first, columns = v.second - v.first;
    nodes_.push_back({.i = u.first, .j = v.first});
    Box3 box;
    if (rows == 1 && columns == 1) {
      for (const std::size_t i : {u.first, u.second}) box.add(point(i, v.first)), box.add(point(i, v.second));
    } else {
      const std::size_t i = u.first + rows / 2, j = v.first + columns / 2;
      box = rows > columns ? build({u.first, i}, v) : build(u, {v.first, j});
      nodes_[index].right = nodes_.size();
      const Box3 other = rows > columns ? build({i, u.second}, v) : build(u, {j, v.second});
      box.add(other.low), box.add(other.high);
    }
    return nodes_[index].box = box;
  }

  std::array<Triangle, 2> triangles(const Node& cell) const {
    const Vec3 a = point(cell.i, cell.j), c = point(cell.i + 1, cell.j + 1);
    return {Triangle{a, point(cell.i + 1, cell.j), c}, Triangle{a, c, point(cell.i, cell.j + 1)}};
  }

  /// How far the surface is from a cell's triangles, as its middle and those of its edges show.
  double deviation(const Node& cell) const {
    const std::size_t i = cell.i, j = cell.j;
    const Vec3 normal = unit(cross(point(i + 1, j + 1) - point(i, j), point(i, j + 1) - point(i + 1, j)));
    const auto off = [&](const double* middle, Vec3 a, Vec3 b) {
      return std::abs(dot(Vec3::at(middle) - mix(a, b, 0.5), normal));
    };
    double worst = off(&centres_[3 * (i * (columns_ - 1) + j)], point(i, j), point(i + 1, j + 1));
    for (const std::size_t side : {0, 1}) {
      worst = std::max(
          {worst, off(&on_u_edges_[3 * (i * columns_ + j + side)], point(i, j + side), point(i + 1, j + side)),
           off(&on_v_edges_[3 * ((i + side) * (columns_ - 1) + j)], point(i + side, j), point(i + side, j + 1))});
    }
    return worst;
  }

  /// Where an edge of one cell goes through the other, from well before it to well behind it.
  std::optional<Vec3> pierces(const Node& cell, const Node& other) const {
    const double margin = rounding_ + 1.5 * (deviation(cell) + deviation(other));
    for (const Triangle& target : triangles(other)) {
      const Vec3 normal = unit(cross(target[1] - target[0], target[2] - target[0]));
      const auto is_inside = [&](Vec3 place, int k) {
        return dot(cross(target[(k + 1) % 3] - target[k], place - target[k]), normal) >= 0;
      };
      for (const Triangle& own : triangles(cell)) {
        for (int k = 0; k < 3; ++k) {
          const Vec3 from = own[k], to = own[(k + 1) % 3];
          const double before = dot(from - target[0], normal), after = dot(to - target[0], normal);
          if (std::min(before, after) > -margin || std::max(before, after) < margin) continue;
          const Vec3 place = mix(from, to, before / (before - after));
          if (is_inside(place, 0) && is_inside(place, 1) && is_inside(place, 2)) return place;
        }
      }
    }
    return std::nullopt;
  }

  std::size_t columns_;
  std::vector<double> points_, on_u_edges_, on_v_edges_, centres_;
  std::vector<Node> nodes_;
  double rounding_;
};

}  // namespace

std::optional<Vec3> self_crossing(const Surface& surface) { return CellTree(surface).search(0, 0); }

}  // namespace batten
