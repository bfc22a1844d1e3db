#include "engine/loft/mesh/levels.hpp"

#include <tuple>

#include "engine/pipeline/parallel.hpp"
#include "engine/slice/sections.hpp"

namespace batten::engine::loft {
namespace {

constexpr double most_even_levels = 20'000;
/// There is always a level this share of the tolerance to either side of a place where loops cannot be followed.
constexpr double flank_share = 0.125;
constexpr int halvings_of_a_step = 8;

/// Pairs off like loops that are within `reach` of each other, nearest first.
void link_levels(Level& level, const Level& next, double reach) {
  std::vector<std::tuple<double, int, int>> offers;
  for (int i = 0; i < std::ssize(level.loops); ++i) {
    for (int k = 0; k < std::ssize(next.loops); ++k) {
      const Loop &from = level.loops[i], &to = next.loops[k];
      if (from.closed != to.closed || from.hole != to.hole) continue;
      if (const double distance = distance_between(from, to, reach); distance <= reach)
        offers.emplace_back(distance, i, k);
    }
  }
  std::sort(offers.begin(), offers.end());
  level.successors.assign(level.loops.size(), {});
  std::vector<bool> taken(next.loops.size());
  std::size_t pairs = 0;
  for (const auto& [distance, from, to] : offers) {
    if (level.successors[from].loop >= 0 || taken[to]) continue;
    level.successors[from] = {to, distance};
    taken[to] = true;
    ++pairs;
  }
  level.linked = true;
  level.followed = pairs == level.loops.size() && pairs == next.loops.size();
}

class Cutter {
 public:
  Cutter(const Mesh& mesh, double tol) : mesh_(mesh), tol_(tol), planes_(slice::measure_input(mesh, options_)) {
    const double extent = planes_.highest - planes_.lowest;
    const double count = std::clamp(std::ceil(extent / tol), 16.0, most_even_levels);
    step_ = std::max(tol, extent / count);
    // The offset keeps the planes off the round heights at which a designed part has its faces.
    std::vector<double> heights{planes_.lowest - tol / 1000, planes_.highest + tol / 1000};
    for (int k = 0; k < count; ++k) heights.push_back(planes_.lowest + (k + 0.4817) * extent / count);
    add(heights);
  }

  /// Halves the layers through which some loop cannot be followed. Noise can make that all of them, so there is a
  /// budget.
  void close_in() {
    const std::size_t budget = 8 * levels_.size() + 10'000;
    for (int round = 0; round < halvings_of_a_step; ++round) {
      std::vector<double> middles;
      for (std::size_t k = 0; k + 1 < levels_.size(); ++k) {
        const double low = levels_[k].height, high = levels_[k + 1].height;
        if (!levels_[k].followed && high - low > tol_ / 400) middles.push_back((low + high) / 2);
      }
      if (levels_.size() + middles.size() > budget) return;
      add(middles);
    }
  }

  void flank() {
    std::vector<double> heights;
    for (std::size_t k = 0; k + 1 < levels_.size(); ++k) {
      if (levels_[k].followed) continue;
      for (const double height : {levels_[k].height - flank_share * tol_, levels_[k + 1].height + flank_share * tol_}) {
        const auto above = std::partition_point(levels_.begin(), levels_.end(),
                                                [&](const Level& level) { return level.height < height; });
        if (above == levels_.begin() || above == levels_.end()) continue;
        if (above->height - (above - 1)->height > flank_share * tol_ / 2) heights.push_back(height);
      }
    }
    add(heights);
  }

  std::vector<Level> take() { return std::move(levels_); }

 private:
  void add(std::vector<double> heights) {
    if (heights.empty()) return;
    std::sort(heights.begin(), heights.end());
    heights.erase(std::unique(heights.begin(), heights.end()), heights.end());
    constexpr std::size_t at_once = 2048;  // The cuts are large until they are thinned.
    for (std::size_t first = 0; first < heights.size(); first += at_once) {
      planes_.heights.assign(heights.data() + first, heights.data() + std::min(first + at_once, heights.size()));
      const std::vector<slice::Section> sections = slice::cut_mesh(mesh_, planes_, options_);
      const std::size_t before = levels_.size();
      levels_.resize(before + sections.size());
      parallel_for(sections.size(), [&](std::size_t k) {
        levels_[before + k] = {planes_.heights[k], loops_of(sections[k], tol_)};
      });
    }
    std::stable_sort(levels_.begin(), levels_.end(),
                     [](const Level& a, const Level& b) { return a.height < b.height; });
    std::vector<std::size_t> stale;
    for (std::size_t k = 0; k + 1 < levels_.size(); ++k) {
      if (!levels_[k].linked || !levels_[k + 1].linked) stale.push_back(k);
    }
    parallel_for(stale.size(),
                 [&](std::size_t i) { link_levels(levels_[stale[i]], levels_[stale[i] + 1], 2 * step_); });
    levels_.back().linked = true;
  }

  const Mesh& mesh_;
  double tol_;
  SliceOptions options_{.axis = Axis::z};
  slice::Planes planes_;
  double step_ = 0;
  std::vector<Level> levels_;
};

}  // namespace

std::vector<Level> cut_levels(const Mesh& mesh, double tol) {
  Cutter cutter(mesh, tol);
  cutter.close_in();
  cutter.flank();
  return cutter.take();
}

}  // namespace batten::engine::loft
