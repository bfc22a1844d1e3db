#include "engine/loft/links.hpp"

#include <fmt/core.h>

#include <numeric>

#include "engine/geometry/polylines.hpp"

namespace batten::engine::loft {
namespace {

using Layer = std::vector<std::size_t>;

/// The sections of each plane, from the lowest. Sections that are not parallel are taken in their order.
std::vector<Layer> layers_of(const std::vector<Section>& sections, const std::vector<double>& heights) {
  std::vector<std::size_t> order(sections.size());
  std::iota(order.begin(), order.end(), 0);
  if (!heights.empty()) std::ranges::stable_sort(order, {}, [&](std::size_t k) { return heights[k]; });
  std::vector<Layer> layers;
  for (const std::size_t k : order) {
    const auto is_beside = [&](std::size_t other) {
      return share_plane(sections[other], sections[k]) || share_plane(sections[k], sections[other]);
    };
    // A straight section has no plane of its own to compare with.
    const auto is_level = [&](std::size_t other) {
      return !heights.empty() && heights[k] - heights[other] < 1e-9 && sections[k].points != sections[other].points;
    };
    if (layers.empty() || !(is_beside(layers.back().back()) || is_level(layers.back().back()))) layers.emplace_back();
    layers.back().push_back(k);
  }
  for (Layer& layer : layers) std::ranges::sort(layer);
  return layers;
}

/// A section as seen along the planes' normal.
struct Shadow {
  std::vector<Vec3> points;
  Box3 box;
  bool closed = false;
  int depth = 0;  ///< The number of sections round it in its plane.
  std::vector<std::size_t> below, above;
};

class Linker {
 public:
  Linker(const std::vector<Section>& sections, const std::vector<Layer>& layers, Vec3 normal)
      : shadows_(sections.size()) {
    const slice::Frame frame = frame_round(normal);
    for (std::size_t k = 0; k < sections.size(); ++k) {
      shadows_[k].closed = sections[k].closed;
      for (const Vec3 point : sections[k].points) {
        const Vec3 local = frame.to_local(point);
        shadows_[k].box.add(shadows_[k].points.emplace_back(Vec3{local.x, local.y}));
      }
    }
    for (std::size_t i = 0; i < layers.size(); ++i) {
      for (const std::size_t k : layers[i]) {
        for (const std::size_t other : layers[i]) shadows_[k].depth += surrounds(shadows_[other], shadows_[k]) ? 1 : 0;
      }
      if (i > 0) link(layers[i - 1], layers[i]);
    }
  }

  const Shadow& operator[](std::size_t k) const { return shadows_[k]; }

  /// The section that follows on from this one, if neither has another.
  std::optional<std::size_t> next(std::size_t k) const {
    const std::vector<std::size_t>& above = shadows_[k].above;
    if (above.size() != 1 || shadows_[above[0]].below.size() != 1) return std::nullopt;
    return shadows_[above[0]].closed == shadows_[k].closed ? std::optional(above[0]) : std::nullopt;
  }

 private:
  static bool surrounds(const Shadow& outer, const Shadow& inner) {
    return outer.closed && outer.box.diagonal() > inner.box.diagonal() && boxes_meet(outer.box, inner.box, 0) &&
           encloses(outer.points, inner.points);
  }

  static bool reaches_into(const Shadow& a, const Shadow& b) {
    const std::size_t stride = a.points.size() / 64 + 1;
    for (std::size_t i = 0; i < a.points.size(); i += stride) {
      if (b.closed && encloses(b.points, a.points[i])) return true;
    }
    return false;
  }

  static double apart(const Shadow& a, const Shadow& b) {
    return norm(a.box.low - b.box.low) + norm(a.box.high - b.box.high);
  }

  /// Loops of equal depth that overlap are linked. So are any two that are left, if each is the other's nearest, and
  /// they are not far apart for their size.
  void link(const Layer& lower, const Layer& upper) {
    const auto join = [&](std::size_t a, std::size_t b) {
      shadows_[a].above.push_back(b), shadows_[b].below.push_back(a);
    };
    for (const std::size_t a : lower) {
      for (const std::size_t b : upper) {
        const Shadow &from = shadows_[a], &to = shadows_[b];
        if (from.depth == to.depth && boxes_meet(from.box, to.box, 0) &&
            (reaches_into(from, to) || reaches_into(to, from)))
          join(a, b);
      }
    }
    const auto nearest = [&](std::size_t to, const Layer& layer) {
      return std::ranges::min(layer, {}, [&](std::size_t k) {
        return std::pair(shadows_[k].depth != shadows_[to].depth, apart(shadows_[k], shadows_[to]));
      });
    };
    for (const std::size_t a : lower) {
      const std::size_t b = nearest(a, upper);
      const Shadow &from = shadows_[a], &to = shadows_[b];
      if (from.above.empty() && to.below.empty() && from.depth == to.depth && nearest(b, lower) == a &&
          (lower.size() == upper.size() || apart(from, to) < 2 * (from.box.diagonal() + to.box.diagonal())))
        join(a, b);
    }
  }

  std::vector<Shadow> shadows_;
};

std::vector<Layer> runs_of(const Linker& linker, const std::vector<Layer>& layers, std::size_t count) {
  std::vector<Layer> runs;
  std::vector<bool> taken(count);
  for (const Layer& layer : layers) {
    for (const std::size_t start : layer) {
      if (taken[start]) continue;
      Layer& run = runs.emplace_back();
      for (std::optional<std::size_t> k = start; k; k = linker.next(*k)) taken[run.emplace_back(*k)] = true;
    }
  }
  // A section that is alone between two branchings is joined to a neighbour, so that it is on some surface.
  std::vector<bool> joined(count);
  for (Layer& run : runs) {
    if (run.size() > 1) continue;
    const std::size_t k = run[0];
    const auto is_alike = [&](std::size_t other) { return linker[other].closed == linker[k].closed; };
    const auto below = std::ranges::find_if(linker[k].below, is_alike),
               above = std::ranges::find_if(linker[k].above, is_alike);
    if (joined[k]) {
      run.clear();
    } else if (below != linker[k].below.end()) {
      run = {*below, k};
    } else if (above != linker[k].above.end()) {
      run = {k, *above};
      joined[*above] = true;
    }
  }
  return runs;
}

}  // namespace

std::vector<Stack> link_sections(std::vector<Section> sections, const ParallelPlanes& planes, Report& remarks) {
  const std::vector<Layer> layers = layers_of(sections, planes.heights);
  const bool is_flat_sheet = layers.size() == 1 && std::ranges::none_of(sections, &Section::closed);
  if (layers.size() == sections.size() || is_flat_sheet) return {stack_of(std::move(sections))};
  if (planes.heights.empty() || layers.size() == 1) {
    const Layer& shared = *std::ranges::find_if(layers, [](const Layer& layer) { return layer.size() > 1; });
    throw Error(fmt::format("{} and {} lie in one plane, and {}", sections[shared[0]].label, sections[shared[1]].label,
                            layers.size() == 1
                                ? "so do all the others"
                                : "several loops to a plane can be lofted only if all planes are parallel"));
  }
  const Linker linker(sections, layers, planes.normal);
  std::vector<Stack> stacks;
  for (const Layer& run : runs_of(linker, layers, sections.size())) {
    if (run.size() == 1)
      remarks.warnings.emplace(sections[run[0]].label + " has no neighbour in the next plane, and is left out", 0);
    if (run.size() < 2) continue;
    std::vector<Section> own;
    for (const std::size_t k : run) own.push_back(sections[k]);
    Stack& stack = stacks.emplace_back(stack_of(std::move(own)));
    stack.is_hole = stack.closed && linker[run[0]].depth % 2 == 1;
  }
  if (stacks.empty()) throw Error("no section has a neighbour in the next plane");
  for (std::size_t k = 0; k < sections.size(); ++k) {
    if (linker[k].above.size() < 2 && linker[k].below.size() < 2) continue;
    remarks.warnings.emplace(fmt::format("the sections branch, first at {}, and the surfaces do not meet there; a loft "
                                         "of the mesh itself has no such gaps",
                                         sections[k].label),
                             0);
    break;
  }
  return stacks;
}

}  // namespace batten::engine::loft
