// A point is stray if it stands alone off the plane of its neighbours, or if the group of points that it is linked to
// is too small or too shapeless to be a part of the object. Sparseness alone makes no stray: a neighbourhood that is
// thin is a piece of surface at any size. One search settles all the points that agree with its patch, so most points
// need no search of their own.
#include "engine/slice/strays.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "engine/core/quantile.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/slice/groups.hpp"
#include "engine/slice/moments.hpp"
#include "engine/slice/patch.hpp"

namespace batten::engine::slice {
namespace {

/// A smaller cloud has too little shape to stray from, and one point is more than 5% of it.
constexpr std::size_t smallest_judged_cloud = 20;
/// Fewer points that are scattered through a volume too often look like a plane.
constexpr std::size_t fewest_patch_points = 24;
/// A patch is sparse beyond this many typical radii. One on the rim of an even cloud has 1.4.
constexpr double sparse_radii = 1.5;
/// Depth over width, up to which a patch is a piece of surface. That of a shapeless one is about 0.7. A sparse patch
/// must be thinner, because scattered strays offer many chances of a false one.
constexpr double thin_patch = 0.35;
constexpr double thin_sparse_patch = 0.25;
/// A sparse patch has its mean within this share of its radius from its seed. A stray's neighbours lie to one side.
constexpr double centred_share = 0.4;
/// The nearest third of its points reach at least this share of its radius: 0.58 on an even plane, and 0.33 on a row.
constexpr double filled_share = 0.2;
/// The patches of its neighbours have at least this share of its radius.
constexpr double alike_share = 0.5;
/// A point is off a patch beyond this many depths and this share of the radius. Noise reaches neither.
constexpr double off_depths = 6;
constexpr double off_share = 0.5;
/// A point is alone if its second neighbour is farther than this share of its distance from the patch. On a pin or a
/// flange it is nearer.
constexpr double alone_share = 0.6;
/// A sparse patch vouches for points within this many radii, which reaches the rim and the edges of its surface.
constexpr double vouching_radii = 2;
/// A point asks so many of the nearest sparse patches.
constexpr std::size_t vouching_patches = 8;
/// A group with this share of its points vouched for is the fringe of a scan, as a line at a grazing angle is.
constexpr double vouched_share = 0.25;
/// The points, with itself, that show how crowded a point is: few, so that a search is quick.
constexpr std::size_t close_neighbours = 8;
/// A point is isolated if they reach this many times as far as those of one of them. Random sampling seldom does that.
constexpr double isolated_reaches = 3;
/// A group is a part, whatever its shape, if it has more than this many points or this share of the cloud.
constexpr std::size_t largest_clump = 250;
constexpr double largest_clump_share = 0.05;
/// Points are settled in runs of this many, whatever the number of threads, so that the result does not depend on it.
constexpr std::size_t points_per_run = 16'384;

class StrayFinder {
 public:
  StrayFinder(std::span<const Vec3> points, const CloudSurface& surface, std::optional<Level> profile)
      : points_(points),
        neighbours_(surface.neighbours()),
        profile_(profile),
        count_(std::min(std::max(fewest_patch_points, surface.count() * 3 / 2), points.size() / 3)),
        radius_(typical_radius(count_)),
        link_(typical_radius(std::min(count_, fewest_patch_points))),
        groups_(points.size()),
        on_surface_(points.size()),
        off_surface_(points.size()) {}

  std::vector<Vec3> find() {
    std::vector<std::vector<SparsePatch>> found(run_count());
    parallel_for(found.size(), [&](std::size_t run) { found[run] = settle_run(run * points_per_run); });
    link_leftovers(find_parts());
    const std::vector<std::uint8_t> parts = find_parts();
    std::vector<SparsePatch> sparse;
    for (const auto& run : found) sparse.insert(sparse.end(), run.begin(), run.end());
    std::vector<std::uint32_t> suspects = find_suspects(parts, sparse);
    if (!suspects.empty() && count_ > fewest_patch_points) {
      mark_isolated();
      suspects = find_suspects(parts, sparse);
    }
    if (profile_) add_off_level(*profile_, suspects);
    if (static_cast<double>(suspects.size()) > most_strays * static_cast<double>(points_.size())) return {};
    std::vector<Vec3> strays(suspects.size());
    std::transform(suspects.begin(), suspects.end(), strays.begin(), [&](std::uint32_t i) { return points_[i]; });
    return strays;
  }

 private:
  struct SparsePatch {
    std::uint32_t seed;
    Patch patch;
  };

  std::size_t run_count() const { return (points_.size() + points_per_run - 1) / points_per_run; }

  double typical_radius(std::size_t count) const {
    constexpr std::size_t most_probes = 200;  // Gives the median to a few percent.
    std::vector<double> squares(std::min(points_.size(), most_probes));
    parallel_for(squares.size(), [&](std::size_t i) {
      Nearest nearest;
      neighbours_.find(points_[i * points_.size() / squares.size()], count, nearest);
      squares[i] = nearest.squared_distances.back();
    });
    return std::sqrt(quantile(squares, 0.5));
  }

  /// A patch that takes more points to see through noise or across scanner lines gets no more room for that.
  double tolerance_of(const Patch& patch) const {
    const double share =
        off_share * std::sqrt(std::min(1.0, double{fewest_patch_points} / static_cast<double>(count_)));
    return std::max(off_depths * patch.depth, share * patch.radius);
  }

  bool is_off_surface(std::uint32_t i) const { return off_surface_[i] != 0 && !on_surface_[i]; }

  bool is_isolated(std::uint32_t i, std::uint32_t other) const {
    return reaches_[i] > isolated_reaches * reaches_[other];
  }

  static bool is_thin(const Patch& patch) { return patch.depth <= thin_patch * patch.width; }

  /// Strays line up by chance, or with a clump or the object at a distance. A real sparse surface fills the patch
  /// evenly, and looks the same from the neighbours.
  bool is_sparse_surface(const Patch& patch, const Nearest& nearest, Nearest& scratch) const {
    if (patch.depth > thin_sparse_patch * patch.width) return false;
    if (norm(patch.mean - patch.seed) > centred_share * patch.radius) return false;
    if (std::sqrt(nearest.squared_distances[count_ / 3]) < filled_share * patch.radius) return false;
    for (const std::size_t rank : {count_ / 2, count_ - 1}) {
      neighbours_.find(points_[nearest.indices[rank]], count_, scratch);
      const Patch other = fit_patch(points_, scratch, profile_.has_value());
      if (!is_thin(other) || other.radius < alike_share * patch.radius) return false;
    }
    return true;
  }

  /// Links the points of one run to their neighbours, and returns the sparse pieces of surface among them.
  std::vector<SparsePatch> settle_run(std::size_t first) {
    const std::size_t end = std::min(first + points_per_run, points_.size());
    std::vector<std::uint8_t> settled(end - first);
    std::vector<SparsePatch> sparse_patches;
    Nearest scratch;
    Nearest nearest;
    for (auto seed = static_cast<std::uint32_t>(first); seed < end; ++seed) {
      if (settled[seed - first] != 0) continue;
      neighbours_.find(points_[seed], count_, nearest);
      const Patch patch = fit_patch(points_, nearest, profile_.has_value());
      const double tolerance = tolerance_of(patch);
      const double height = patch.distance_to(patch.seed);
      if (height > tolerance && std::sqrt(nearest.squared_distances[2]) > alone_share * height) {
        off_surface_[seed] = 1;
        continue;
      }
      const bool sparse = patch.radius > sparse_radii * radius_;
      const bool surface =
          height <= tolerance && (sparse ? is_sparse_surface(patch, nearest, scratch) : is_thin(patch));
      const bool speaks_for_others = surface || (height <= tolerance && !sparse);
      if (surface && sparse) sparse_patches.push_back({seed, patch});
      for (std::size_t k = 0; k < nearest.indices.size(); ++k) {
        const std::uint32_t i = nearest.indices[k];
        const bool agrees = speaks_for_others && patch.distance_to(points_[i]) <= tolerance;
        if (agrees || nearest.squared_distances[k] <= link_ * link_) groups_.unite(seed, i);
        if (agrees && surface) on_surface_[i].store(true, std::memory_order_relaxed);
        if (agrees && i >= first && i < end) settled[i - first] = 1;
      }
    }
    return sparse_patches;
  }

  /// For the root of each group, whether it is a part of the object. A small one must be mostly surface, and more than
  /// one patch of it.
  std::vector<std::uint8_t> find_parts() {
    std::vector<std::uint32_t> sizes(points_.size());
    std::vector<std::uint32_t> surface_sizes(points_.size());
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      const std::uint32_t root = groups_.root(i);
      ++sizes[root];
      if (on_surface_[i]) ++surface_sizes[root];
    }
    const auto share = static_cast<std::size_t>(largest_clump_share * static_cast<double>(points_.size()));
    const std::size_t clump = std::min(largest_clump, share);
    std::vector<std::uint8_t> parts(points_.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const bool is_shaped = surface_sizes[i] > count_ * 3 / 2 && surface_sizes[i] > sizes[i] / 2;
      parts[i] = sizes[i] > clump || is_shaped ? 1 : 0;
    }
    return parts;
  }

  /// A point that a neighbour settled made no links of its own, and may be what ties a fringe of the scan to the rest.
  void link_leftovers(const std::vector<std::uint8_t>& parts) {
    std::vector<std::uint32_t> leftovers;
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      if (parts[groups_.root(i)] == 0 && off_surface_[i] == 0) leftovers.push_back(i);
    }
    parallel_for(leftovers.size(), [&](std::size_t n) {
      Nearest nearest;
      neighbours_.find(points_[leftovers[n]], close_neighbours, nearest);
      for (std::size_t k = 1; k < nearest.indices.size() && nearest.squared_distances[k] <= link_ * link_; ++k) {
        groups_.unite(leftovers[n], nearest.indices[k]);
      }
    });
  }

  /// The wide patches of a noisy cloud or of scanner lines let strays through. Those are far less crowded than their
  /// neighbours. This takes a search for each point, so it is kept for clouds that are known to have strays.
  void mark_isolated() {
    reaches_.resize(points_.size());
    for_each_point([&](std::size_t i, Nearest& nearest) {
      neighbours_.find(points_[i], close_neighbours, nearest);
      reaches_[i] = std::sqrt(nearest.squared_distances.back());
    });
    for_each_point([&](std::size_t i, Nearest& nearest) {
      if (reaches_[i] <= link_) return;
      neighbours_.find(points_[i], close_neighbours, nearest);
      const auto is_crowded = [&](std::uint32_t k) { return is_isolated(i, k); };
      if (std::none_of(nearest.indices.begin(), nearest.indices.end(), is_crowded)) return;
      off_surface_[i] = 1;
      on_surface_[i] = false;
    });
  }

  template <class Body>
  void for_each_point(const Body& body) const {
    parallel_for(run_count(), [&](std::size_t run) {
      Nearest scratch;
      const std::size_t end = std::min((run + 1) * points_per_run, points_.size());
      for (std::size_t i = run * points_per_run; i < end; ++i) body(i, scratch);
    });
  }

  std::vector<std::uint32_t> find_suspects(const std::vector<std::uint8_t>& parts, std::vector<SparsePatch> sparse) {
    const auto is_suspect = [&](std::uint32_t i) { return parts[groups_.root(i)] == 0 || is_off_surface(i); };
    std::vector<std::uint32_t> suspects;
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      if (is_suspect(i)) suspects.push_back(i);
    }
    std::erase_if(sparse, [&](const SparsePatch& entry) { return is_suspect(entry.seed); });
    if (!suspects.empty() && !sparse.empty()) clear_vouched(sparse, suspects);
    return suspects;
  }

  bool vouches(const SparsePatch& entry, std::uint32_t i) const {
    if (!reaches_.empty() && is_isolated(i, entry.seed)) return false;
    const Patch& patch = entry.patch;
    const double distance = norm(points_[i] - patch.seed);
    if (!is_off_surface(i) && distance <= patch.radius) return true;
    return distance <= vouching_radii * patch.radius && patch.distance_to(points_[i]) <= tolerance_of(patch);
  }

  /// On the rim of a sparse region, or where it meets a dense one, a point's own neighbours do not show its surface.
  void clear_vouched(const std::vector<SparsePatch>& patches, std::vector<std::uint32_t>& suspects) {
    std::vector<Vec3> seeds(patches.size());
    std::transform(patches.begin(), patches.end(), seeds.begin(), [](auto& entry) { return entry.patch.seed; });
    const Neighbours neighbours(seeds);
    Nearest nearest;
    std::unordered_map<std::uint32_t, double> balances;  // By group: how far its vouched points exceed the share.
    std::erase_if(suspects, [&](std::uint32_t i) {
      neighbours.find(points_[i], vouching_patches, nearest);
      const bool vouched = std::any_of(nearest.indices.begin(), nearest.indices.end(),
                                       [&](std::uint32_t k) { return vouches(patches[k], i); });
      if (!is_off_surface(i)) balances[groups_.root(i)] += (vouched ? 1 : 0) - vouched_share;
      return vouched;
    });
    std::erase_if(suspects, [&](std::uint32_t i) { return !is_off_surface(i) && balances[groups_.root(i)] >= 0; });
  }

  /// One point just above a profile would make it a thin band, which the planes would miss. Only a group that lies
  /// wholly at other heights can be a part.
  void add_off_level(const Level& level, std::vector<std::uint32_t>& suspects) {
    const auto is_level = [&](std::uint32_t i) { return std::abs(points_[i].z - level.height) <= level.slack; };
    std::vector<std::uint8_t> has_level_point(points_.size());
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      if (is_level(i)) has_level_point[groups_.root(i)] = 1;
    }
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      if (!is_level(i) && has_level_point[groups_.root(i)] != 0) suspects.push_back(i);
    }
    std::sort(suspects.begin(), suspects.end());
    suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
  }

  std::span<const Vec3> points_;
  const Neighbours& neighbours_;
  std::optional<Level> profile_;
  std::size_t count_;  ///< Points in a patch.
  double radius_;      ///< Of a typical patch.
  double link_;        ///< Points this near to each other are of one group.
  Groups groups_;
  std::vector<std::atomic<bool>> on_surface_;  ///< Agrees with a patch that is a piece of surface.
  std::vector<std::uint8_t> off_surface_;      ///< Stands alone off its own patch.
  std::vector<double> reaches_;                ///< Of each point's close neighbours, once mark_isolated has run.
};

}  // namespace

std::vector<Vec3> find_strays(std::span<const Vec3> points, const CloudSurface& surface, std::optional<Level> profile) {
  if (points.size() < smallest_judged_cloud) return {};
  return StrayFinder(points, surface, profile).find();
}

}  // namespace batten::engine::slice
