// Loops that follow one another form chains, and the ends of chains meet in junctions, as in a Reeb graph. A scan has
// many chains that are lower than the tolerance, such as the cap of every dent. They are absorbed into a junction, for
// as long as that stays lower than the tolerance itself.
#include "engine/loft/mesh/junctions.hpp"

#include <map>
#include <numeric>

#include "engine/loft/mesh/levels.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/slice/groups.hpp"

namespace batten::engine::loft {
namespace {

/// Chain c has the ends 2c, at its bottom, and 2c + 1.
struct Chain {
  Tube tube;
  std::size_t first_level = 0;
  bool kept = true;
};

struct Junction {
  double low = 0;
  double high = 0;
  Box3 box;
  double flat_area = 0;  ///< The largest that is between two neighbouring levels, which are at `flat_low` and above.
  double flat_low = 0;
  double flat_high = 0;
  bool has_absorbed = false;

  void absorb(const Junction& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
    box.add(other.box.low);
    box.add(other.box.high);
    if (other.flat_area > flat_area)
      flat_area = other.flat_area, flat_low = other.flat_low, flat_high = other.flat_high;
    has_absorbed = true;
  }
};

std::vector<Chain> string_chains(std::vector<Level>& levels) {
  std::vector<Chain> chains;
  std::vector<int> owners;
  for (std::size_t k = 0; k + 1 < levels.size(); ++k) {
    Level& level = levels[k];
    owners.resize(level.loops.size(), -1);
    std::vector<int> next_owners(levels[k + 1].loops.size(), -1);
    for (std::size_t i = 0; i < level.loops.size(); ++i) {
      if (owners[i] < 0) {
        owners[i] = static_cast<int>(chains.size());
        chains.push_back({.first_level = k});
      }
      Tube& tube = chains[owners[i]].tube;
      tube.loops.push_back(std::move(level.loops[i]));
      if (const Successor next = level.successors[i]; next.loop >= 0) {
        next_owners[next.loop] = owners[i];
        tube.steps.push_back(std::hypot(next.distance, levels[k + 1].height - level.height));
      }
    }
    owners = std::move(next_owners);
  }
  return chains;
}

class TubeFinder {
 public:
  TubeFinder(const Mesh& mesh, std::vector<Level> levels, double tol)
      : tol_(tol), chains_(string_chains(levels)), groups_(2 * chains_.size()), junctions_(2 * chains_.size()) {
    const std::vector<std::uint8_t> used = used_vertices(mesh);
    for (std::size_t i = 0; i < used.size(); ++i) {
      if (used[i] != 0 && is_finite(vertex_of(mesh, i))) vertices_.push_back(vertex_of(mesh, i));
    }
    std::sort(vertices_.begin(), vertices_.end(), [](Vec3 a, Vec3 b) { return a.z < b.z; });
    form_junctions(levels);
    absorb_low_chains();
    std::vector<std::vector<Loop*>> kept(levels.size());
    for (Chain& chain : chains_) {
      for (std::size_t i = 0; i < chain.tube.loops.size() && chain.kept; ++i)
        kept[chain.first_level + i].push_back(&chain.tube.loops[i]);
    }
    parallel_for(kept.size(), [&](std::size_t k) { measure_clearances(kept[k], 3 * tol_); });
  }

  std::vector<Tube> tubes() {
    // The ends that are left in each junction.
    std::map<std::uint32_t, std::vector<std::uint32_t>> members;
    for (std::uint32_t end = 0; end < junctions_.size(); ++end) {
      if (chains_[end / 2].kept) members[groups_.root(end)].push_back(end);
    }
    std::vector<double> heights(junctions_.size());
    std::vector<int> continuations(chains_.size(), -1);
    std::vector<bool> is_free(junctions_.size()), is_joined(junctions_.size());
    for (const auto& [root, ends] : members) {
      const double height = height_of(junctions_[root], ends);
      for (const std::uint32_t end : ends) heights[end] = height, is_free[end] = ends.size() == 1;
      if (ends.size() != 2 || ends[0] % 2 != 1 || ends[1] % 2 != 0) continue;
      if (const double jump = jump_across(junctions_[root], ends[0], ends[1]); std::isfinite(jump)) {
        continuations[ends[0] / 2] = static_cast<int>(ends[1] / 2);
        chains_[ends[0] / 2].tube.steps.push_back(jump);
        is_joined[ends[1]] = true;
      }
    }
    std::vector<Tube> tubes;
    for (std::size_t first = 0; first < chains_.size(); ++first) {
      if (!chains_[first].kept || is_joined[2 * first]) continue;
      Tube tube = std::move(chains_[first].tube);
      std::size_t last = first;
      while (continuations[last] >= 0) {
        last = continuations[last];
        Tube& more = chains_[last].tube;
        std::move(more.loops.begin(), more.loops.end(), std::back_inserter(tube.loops));
        tube.steps.insert(tube.steps.end(), more.steps.begin(), more.steps.end());
      }
      const double bottom = heights[2 * first], top = heights[2 * last + 1];
      if (top <= bottom) continue;
      tubes.push_back(part_between(tube, bottom, top, tol_));
      tubes.back().is_free = {is_free[2 * first], is_free[2 * last + 1]};
    }
    return tubes;
  }

 private:
  const Loop& loop_at(std::uint32_t end) const {
    const std::vector<Loop>& loops = chains_[end / 2].tube.loops;
    return end % 2 == 0 ? loops.front() : loops.back();
  }

  /// Ends that are between the same two levels, and near each other, are in one junction.
  void form_junctions(const std::vector<Level>& levels) {
    std::map<std::size_t, std::vector<std::uint32_t>> layers;
    for (std::uint32_t c = 0; c < chains_.size(); ++c) {
      layers[chains_[c].first_level - 1].push_back(2 * c);
      layers[chains_[c].first_level + chains_[c].tube.loops.size() - 1].push_back(2 * c + 1);
    }
    for (const auto& [layer, ends] : layers) {
      for (std::size_t i = 0; i < ends.size(); ++i) {
        for (std::size_t k = 0; k < i; ++k) {
          if (boxes_meet(loop_at(ends[i]).box, loop_at(ends[k]).box, 2 * tol_)) groups_.unite(ends[i], ends[k]);
        }
      }
      for (const std::uint32_t end : ends) {
        const Loop& loop = loop_at(end);
        Junction& junction = junctions_[groups_.root(end)];
        junction.low = junction.flat_low = levels[layer].height;
        junction.high = junction.flat_high = levels[layer + 1].height;
        junction.box.add(loop.box.low);
        junction.box.add(loop.box.high);
        junction.flat_area += loop.hole == (end % 2 == 0) ? loop.area : -loop.area;
      }
    }
    for (Junction& junction : junctions_) junction.flat_area = std::abs(junction.flat_area);
  }

  void absorb_low_chains() {
    std::vector<std::uint32_t> order(chains_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
      return chains_[a].tube.height() < chains_[b].tube.height();
    });
    for (const std::uint32_t c : order) {
      const std::uint32_t bottom = groups_.root(2 * c), top = groups_.root(2 * c + 1);
      Junction both = junctions_[bottom];
      both.absorb(junctions_[top]);
      const bool in_order = wanted_height(junctions_[top]) > wanted_height(junctions_[bottom]) + tol_ / 50;
      if (bottom != top && in_order && both.high - both.low > 0.9 * tol_) continue;
      chains_[c].kept = false;
      groups_.unite(bottom, top);
      junctions_[groups_.root(top)] = both;
    }
  }

  /// The heights that are within half of the tolerance of all of a junction, or else its middle.
  std::pair<double, double> allowed_heights(const Junction& junction) const {
    const double middle = (junction.low + junction.high) / 2;
    return {std::min(middle, junction.high - 0.45 * tol_), std::max(middle, junction.low + 0.45 * tol_)};
  }

  double wanted_height(const Junction& junction) const {
    const auto [low, high] = allowed_heights(junction);
    return std::clamp((junction.flat_low + junction.flat_high) / 2, low, high);
  }

  /// If it can be, that of a vertex: the one in the junction's flat face, or the one that a tube ends in.
  double height_of(const Junction& junction, const std::vector<std::uint32_t>& ends) const {
    const bool is_tip = ends.size() == 1 && junction.flat_area < 100 * tol_ * tol_, is_top = ends[0] % 2 == 1;
    const auto [lowest, highest] = allowed_heights(junction);
    const double from = std::max(lowest, is_tip && !is_top ? junction.low - tol_ / 4 : junction.flat_low);
    const double to = std::min(highest, is_tip && is_top ? junction.high + tol_ / 4 : junction.flat_high);
    std::vector<double> heights;
    auto vertex = std::partition_point(vertices_.begin(), vertices_.end(), [&](Vec3 each) { return each.z < from; });
    for (; vertex != vertices_.end() && vertex->z <= to; ++vertex) {
      if (boxes_meet(junction.box, {*vertex, *vertex}, tol_)) heights.push_back(vertex->z);
    }
    if (heights.empty()) return wanted_height(junction);
    return !is_tip ? heights[heights.size() / 2] : is_top ? heights.back() : heights.front();
  }

  /// How far one chain's top is from the next one's bottom, if only a dent or a flat facet parts them. At a step it is
  /// infinite.
  double jump_across(const Junction& junction, std::uint32_t top, std::uint32_t bottom) const {
    const Loop &below = loop_at(top), &above = loop_at(bottom);
    if (below.closed != above.closed || below.hole != above.hole || above.height() <= below.height()) return HUGE_VAL;
    if (junction.flat_area > (junction.has_absorbed ? 2 : 0.5) * tol_ * below.length) return HUGE_VAL;
    return std::hypot(distance_between(below, above, (junction.has_absorbed ? 16 : 6) * tol_),
                      above.height() - below.height());
  }

  double tol_;
  std::vector<Chain> chains_;
  slice::Groups groups_;             ///< Of the chains' ends.
  std::vector<Junction> junctions_;  ///< At the root of each group.
  std::vector<Vec3> vertices_;       ///< From the lowest.
};

}  // namespace

std::vector<Tube> find_tubes(const Mesh& mesh, double tol) {
  return TubeFinder(mesh, cut_levels(mesh, tol), tol).tubes();
}

}  // namespace batten::engine::loft
