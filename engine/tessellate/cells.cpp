#include "engine/tessellate/cells.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/core/failure.hpp"
#include "engine/tessellate/tessellate.hpp"

namespace batten::engine::tessellate {
namespace {

Tick nearest_tick(double share) { return std::llround(std::clamp(share, 0.0, 1.0) * last_tick); }

/// A rectangle on its way to becoming cells.
struct Region {
  Rectangle box;
  std::vector<Edge> edges;
  bool known_inside = false;

  Tick size(int axis) const { return box.high[axis] - box.low[axis]; }

  void add(const Edge& edge) {
    if (edge.from != edge.to && !faces_out(edge, box)) edges.push_back(edge);
  }
};

/// The two sides of a line. An edge that crosses it is bent to a node on it, which both sides then share.
std::array<Region, 2> cut_region(const Region& region, int axis, Tick at) {
  std::array<Region, 2> parts{Region{region.box, {}, region.known_inside}, Region{region.box, {}, region.known_inside}};
  parts[0].box.high[axis] = parts[1].box.low[axis] = at;
  // At the tip of a cusp, two edges can be bent onto each other. They then bound nothing, and cancel.
  std::array<std::set<std::pair<Node, Node>>, 2> bent;
  const auto add_bent = [&](int part, const Node& from, const Node& to) {
    if (bent[part].erase({to, from}) == 0) bent[part].insert({from, to});
  };
  for (const Edge& edge : region.edges) {
    const Tick from = edge.from[axis] - at;
    const Tick to = edge.to[axis] - at;
    if (std::max(from, to) <= 0) parts[0].add(edge);
    if (std::min(from, to) >= 0) parts[1].add(edge);
    if (std::max(from, to) <= 0 || std::min(from, to) >= 0) continue;
    const double share = static_cast<double>(from) / static_cast<double>(from - to);
    Node crossing;
    crossing[axis] = at;
    crossing[1 - axis] =
        edge.from[1 - axis] + std::llround(share * static_cast<double>(edge.to[1 - axis] - edge.from[1 - axis]));
    add_bent(from < 0 ? 0 : 1, edge.from, crossing);
    add_bent(from < 0 ? 1 : 0, crossing, edge.to);
  }
  for (const int part : {0, 1}) {
    for (const auto& [from, to] : bent[part]) parts[part].add({from, to});
  }
  return parts;
}

class CellCutter {
 public:
  /// A range of spans along each axis.
  struct Spans {
    std::array<std::size_t, 2> first;
    std::array<std::size_t, 2> end;
  };

  CellCutter(const std::array<Axis, 2>& axes, const trim::Outline& outline, std::span<const Patch> patches, double tol)
      : axes_(axes), outline_(outline), patches_(patches), tol_(tol) {}

  void cut_spans(Region region, const Spans& spans) {
    if (!is_kept(region)) return;
    const int axis = spans.end[0] - spans.first[0] >= spans.end[1] - spans.first[1] ? 0 : 1;
    if (spans.end[axis] - spans.first[axis] == 1) {
      halve(std::move(region),
            patches_.empty() ? nullptr : &patches_[spans.first[0] * axes_[1].spans() + spans.first[1]]);
      return;
    }
    Spans before = spans;
    Spans after = spans;
    before.end[axis] = after.first[axis] = (spans.first[axis] + spans.end[axis]) / 2;
    auto parts = cut_region(region, axis, axes_[axis].tick(after.first[axis]));
    cut_spans(std::move(parts[0]), before);
    cut_spans(std::move(parts[1]), after);
  }

  std::vector<Cell> take_cells() { return std::move(cells_); }

 private:
  /// A cell with more edges than this is halved even if it is flat, since triangulating one is quadratic.
  static constexpr std::size_t most_edges = 24;

  bool is_kept(Region& region) const {
    if (region.size(0) == 0 || region.size(1) == 0) return false;
    if (region.known_inside || !region.edges.empty()) return true;
    const auto middle = [&](int axis) {
      return static_cast<double>(region.box.low[axis] + region.box.high[axis]) / (2.0 * last_tick);
    };
    region.known_inside = outline_.polygons_contain({middle(0), middle(1)});
    return region.known_inside;
  }

  void halve(Region region, const Patch* patch) {
    if (!is_kept(region)) return;
    const Patch::Flatness flatness = patch != nullptr ? patch->flatness() : Patch::Flatness{0, 0};
    const bool flat = flatness.error <= tol_;
    const int axis = !flat ? flatness.axis : region.size(0) >= region.size(1) ? 0 : 1;
    if (flat && (region.edges.size() <= most_edges || region.size(axis) < 1024)) {
      keep(std::move(region), patch);
      return;
    }
    if (region.size(axis) < 2) {
      throw Failure(Status::tolerance_unreachable, "the surface bends too much within a span too short to be divided");
    }
    const Tick half = region.size(axis) / 2;
    auto parts = cut_region(region, axis, region.box.low[axis] + half);
    if (patch == nullptr) {
      for (Region& part : parts) halve(std::move(part), nullptr);
      return;
    }
    const auto [before, after] = patch->cut(axis, static_cast<double>(half) / static_cast<double>(region.size(axis)));
    halve(std::move(parts[0]), &before);
    halve(std::move(parts[1]), &after);
  }

  /// How many cells a patch would give if it were everywhere as at `share` of it. 0 if that is trimmed away.
  double cells_like(std::size_t index, std::array<double, 2> share) const {
    const auto place = [&](int axis, std::size_t span) {
      const auto at = [&](std::size_t line) { return static_cast<double>(axes_[axis].tick(line)) / last_tick; };
      return std::lerp(at(span), at(span + 1), share[axis]);
    };
    if (!outline_.polygons_contain({place(0, index / axes_[1].spans()), place(1, index % axes_[1].spans())})) return 0;
    Patch patch = patches_[index];
    for (int depth = 0;; ++depth) {
      const auto [error, axis] = patch.flatness();
      if (error <= tol_ || depth == 40) return std::ldexp(1.0, depth);
      auto halves = patch.cut(axis, 0.5);
      patch = std::move(share[axis] < 0.5 ? halves.first : halves.second);
      share[axis] = std::fmod(2 * share[axis], 1);
    }
  }

  /// True if, at evenly scattered places, the finer half of the surface alone would pass the limit by far.
  bool is_hopeless() const {
    constexpr std::size_t looks = 64;
    std::vector<double> counts;
    for (std::size_t i = 0; i < looks && !patches_.empty(); ++i) {
      const auto scattered = [&](double step) { return std::fmod(0.5 + step * static_cast<double>(i), 1); };
      const auto index = static_cast<std::size_t>(scattered(0.8191725) * static_cast<double>(patches_.size()));
      counts.push_back(cells_like(index, {scattered(0.6710436), scattered(0.5497005)}));
    }
    std::sort(counts.begin(), counts.end());
    return !counts.empty() && counts[looks / 2] * static_cast<double>(patches_.size()) / 2 > 2.0 * max_mesh_cells;
  }

  void keep(Region region, const Patch* patch) {
    if (cells_.size() == max_mesh_cells || (cells_.size() == 2000 && is_hopeless())) refuse_cell_count();
    const double shape = patch != nullptr && patch->extent(0) > 0 ? patch->extent(1) / patch->extent(0) : 1;
    const double stretch =
        std::clamp(shape, 1e-3, 1e3) * static_cast<double>(region.size(0)) / static_cast<double>(region.size(1));
    cells_.push_back({region.box, stretch, std::move(region.edges)});
  }

  const std::array<Axis, 2>& axes_;
  const trim::Outline& outline_;
  std::span<const Patch> patches_;
  double tol_;
  std::vector<Cell> cells_;
};

}  // namespace

Axis::Axis(std::vector<double> params) : params_(std::move(params)) {
  for (const double t : params_)
    ticks_.push_back(nearest_tick((t - params_.front()) / (params_.back() - params_.front())));
}

double Axis::param(Tick tick) const {
  const std::size_t line = std::lower_bound(ticks_.begin(), ticks_.end(), tick) - ticks_.begin();
  if (ticks_[line] == tick) return params_[line];
  const double share =
      static_cast<double>(tick - ticks_[line - 1]) / static_cast<double>(ticks_[line] - ticks_[line - 1]);
  return params_[line - 1] + share * (params_[line] - params_[line - 1]);
}

std::vector<Cell> cut_into_cells(const std::array<Axis, 2>& axes, const trim::Outline& outline,
                                 std::span<const Patch> patches, double tol) {
  Region whole{{{0, 0}, {last_tick, last_tick}}};
  for (const trim::Arc& arc : outline.arcs()) {
    const Node start{nearest_tick(arc.start().x), nearest_tick(arc.start().y)};
    const Node end{nearest_tick(arc.end().x), nearest_tick(arc.end().y)};
    whole.add(outline.keeps_left_of(arc.loop()) ? Edge{start, end} : Edge{end, start});
  }
  CellCutter cutter(axes, outline, patches, tol);
  cutter.cut_spans(std::move(whole), {{0, 0}, {axes[0].spans(), axes[1].spans()}});
  return cutter.take_cells();
}

void refuse_cell_count() {
  throw Failure(Status::tolerance_unreachable,
                fmt::format("the mesh would pass the limit of {} cells: ask for a coarser one", max_mesh_cells));
}

}  // namespace batten::engine::tessellate
