// A vertex on a plane counts as above it, so a triangle is cut in one segment or not at all, and flat faces, ridges and
// saddles in the plane need no cases of their own (Edelsbrunner and Mücke 1990). Segments are strung together by the
// edges that they end on, found by hashing (Minetto et al. 2017). An edge is known by the coordinates of its ends, so
// a mesh need not be welded, or its triangles turned the same way.
#include <algorithm>
#include <bit>
#include <limits>

#include "engine/pipeline/parallel.hpp"
#include "engine/slice/buckets.hpp"
#include "engine/slice/sections.hpp"

namespace batten::engine::slice {
namespace {

/// Cracks up to this share of the diagonal are rounding: text formats keep six or seven digits.
constexpr double crack_share = 1e-5;
constexpr std::uint32_t no_level = std::numeric_limits<std::uint32_t>::max();

/// For each vertex, the number of planes that it is above, or `no_level` if it is not finite.
/// One that is up to `snap` below a plane counts as on it.
std::vector<std::uint32_t> vertex_levels(const Mesh& mesh, const Planes& planes, double snap) {
  // A plane through the very bottom would have everything above it and cut nothing, so there the rule is turned round.
  const auto bottom = static_cast<std::uint32_t>(
      std::lower_bound(planes.heights.begin(), planes.heights.end(), planes.lowest) - planes.heights.begin());
  constexpr std::size_t block = 16'384;
  std::vector<std::uint32_t> levels(mesh.vertices.size() / 3);
  parallel_for((levels.size() + block - 1) / block, [&](std::size_t b) {
    for (std::size_t i = b * block; i < std::min(levels.size(), (b + 1) * block); ++i) {
      const double height = dot(vertex_of(mesh, i), planes.frame.normal);
      levels[i] = !std::isfinite(height)           ? no_level
                  : height <= planes.lowest + snap ? bottom
                                                   : planes.count_up_to(height + snap);
    }
  });
  return levels;
}

/// The points where one plane crosses edges, each edge once.
class Crossings {
 public:
  Crossings(const Mesh& mesh, const Vec3& normal, double height, std::size_t triangles)
      : mesh_(mesh), normal_(normal), height_(height), slots_(std::bit_ceil(3 * triangles + 2)) {
    edges_.reserve(triangles);
    points_.reserve(triangles);
  }

  /// The index of the point on the edge between two vertices.
  std::uint32_t on_edge(std::uint32_t below, std::uint32_t above) {
    const Vec3 low = vertex_of(mesh_, below);
    const Vec3 high = vertex_of(mesh_, above);
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = hash(high, hash(low, 0)) & mask;
    for (; slots_[slot] != 0; slot = (slot + 1) & mask) {
      const Segment& edge = edges_[slots_[slot] - 1];
      if (vertex_of(mesh_, edge[0]) == low && vertex_of(mesh_, edge[1]) == high) return slots_[slot] - 1;
    }
    edges_.push_back({below, above});
    points_.push_back(between(low, high));
    slots_[slot] = static_cast<std::uint32_t>(points_.size());
    return slots_[slot] - 1;
  }

  const std::vector<Vec3>& points() const { return points_; }

 private:
  static std::uint64_t hash(const Vec3& point, std::uint64_t state) {
    for (const double value : {point.x, point.y, point.z}) {
      const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);  // Adding zero turns -0 into 0.
      state = (state ^ bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
      state ^= state >> 32U;
    }
    return state;
  }

  Vec3 between(const Vec3& low, const Vec3& high) const {
    const double under = height_ - dot(low, normal_);
    const double over = dot(high, normal_) - height_;
    // From the nearer end, so that a vertex on the plane comes out exactly.
    Vec3 point =
        under < over ? low + under / (under + over) * (high - low) : high + over / (under + over) * (low - high);
    if (over < 0) point = high - over * normal_;  // Snapped to the plane.
    if (under < 0) point = low + under * normal_;
    if (normal_ == Vec3{1, 0, 0}) point.x = height_;
    if (normal_ == Vec3{0, 1, 0}) point.y = height_;
    if (normal_ == Vec3{0, 0, 1}) point.z = height_;
    return point;
  }

  const Mesh& mesh_;
  Vec3 normal_;
  double height_;
  std::vector<std::uint32_t> slots_;  ///< Open addressing: one more than an index of a point, or 0.
  std::vector<Segment> edges_;
  std::vector<Vec3> points_;
};

/// Removes the repeats that a vertex on the plane leaves, and the steps there and back along a ridge that touches it.
void remove_retraced(Contour& contour, double same) {
  auto& points = contour.points;
  const auto equal = [&](std::size_t i, std::size_t j) {
    const Vec3 step = points[i] - points[j];
    return dot(step, step) <= same * same;
  };
  std::size_t end = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (end >= 1 && equal(i, end - 1)) continue;
    if (contour.closed && end >= 2 && equal(i, end - 2)) {
      --end;
    } else {
      points[end++] = points[i];
    }
  }
  std::size_t begin = 0;
  while (contour.closed && end - begin >= 3) {
    if (equal(begin, end - 1) || equal(begin, end - 2)) {
      --end;
    } else if (equal(begin + 1, end - 1)) {
      ++begin;
    } else {
      break;
    }
  }
  points.resize(end);
  points.erase(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(begin));
}

Section trace_plane(const Mesh& mesh, const Planes& planes, std::size_t plane, std::span<const std::uint32_t> triangles,
                    const std::vector<std::uint32_t>& levels) {
  Crossings crossings(mesh, planes.frame.normal, planes.heights[plane], triangles.size());
  std::vector<Segment> segments;
  segments.reserve(triangles.size());
  for (const auto index : triangles) {
    const auto& corners = mesh.triangles[index];
    Segment segment{};
    for (int i = 0; i < 3; ++i) {
      const auto from = corners[i];
      const auto to = corners[(i + 1) % 3];
      if (levels[from] <= plane && levels[to] > plane) segment[0] = crossings.on_edge(from, to);
      if (levels[from] > plane && levels[to] <= plane) segment[1] = crossings.on_edge(to, from);
    }
    segments.push_back(segment);
  }
  return trace_segments(crossings.points(), segments);
}

std::size_t open_count(const Section& section) {
  return std::count_if(section.begin(), section.end(), [](const Contour& contour) { return !contour.closed; });
}

/// Traces the planes for which `wanted` holds, and leaves the other sections empty.
template <class Wanted>
std::vector<Section> trace_planes(const Mesh& mesh, const Planes& planes, const SliceOptions& options,
                                  const std::vector<std::uint32_t>& levels, const Wanted& wanted) {
  const Buckets buckets(mesh.triangles.size(), planes.heights.size(), [&](std::size_t index) {
    const auto& corners = mesh.triangles[index];
    const auto [first, last] = std::minmax({levels[corners[0]], levels[corners[1]], levels[corners[2]]});
    return last == no_level ? PlaneRange{} : PlaneRange{first, last};
  });
  const double crack = crack_share * planes.diagonal;
  std::vector<Section> sections(planes.heights.size());
  parallel_for(sections.size(), [&](std::size_t plane) {
    if (!wanted(plane)) return;
    Section& section = sections[plane];
    section = trace_plane(mesh, planes, plane, buckets[plane], levels);
    if (open_count(section) > 0) {
      join_loose_ends(section, options.gap.value_or(crack), crack);
      std::erase_if(section, [&](const Contour& crumb) { return crumb.length() <= crack; });
    }
    for (Contour& contour : section) remove_retraced(contour, 1e-12 * planes.diagonal);
    std::erase_if(section, [](const Contour& contour) { return contour.points.size() < (contour.closed ? 3U : 2U); });
  });
  return sections;
}

}  // namespace

// Along an edge that lies in a plane, a crack of rounding size opens the section by much of the edge's length. So a
// plane with open curves is cut again with the vertices near it moved onto it, and that cut stands if it leaves fewer.
std::vector<Section> cut_mesh(const Mesh& mesh, const Planes& planes, const SliceOptions& options) {
  const auto levels = vertex_levels(mesh, planes, 0);
  std::vector<Section> sections = trace_planes(mesh, planes, options, levels, [](std::size_t) { return true; });
  if (std::none_of(sections.begin(), sections.end(), open_count)) return sections;
  const auto snapped_levels = vertex_levels(mesh, planes, crack_share * planes.diagonal);
  if (snapped_levels == levels) return sections;
  const auto is_open = [&](std::size_t plane) { return open_count(sections[plane]) > 0; };
  std::vector<Section> snapped = trace_planes(mesh, planes, options, snapped_levels, is_open);
  for (std::size_t plane = 0; plane < sections.size(); ++plane) {
    if (snapped[plane].empty() || open_count(snapped[plane]) >= open_count(sections[plane])) continue;
    sections[plane] = std::move(snapped[plane]);
  }
  return sections;
}

}  // namespace batten::engine::slice
