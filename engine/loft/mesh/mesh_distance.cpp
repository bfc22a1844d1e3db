// The distance from one triangle is a convex function, so on the bilinear patch through four corners it is largest at
// one of them. A patch is no further from that bilinear one than its Bézier points are from theirs. Patches for which
// the sum of the two is too large are halved.
#include "engine/loft/mesh/mesh_distance.hpp"

#include "engine/geometry/bezier.hpp"

namespace batten::engine::loft {
namespace {

Vec3 centre_of(const BezierPatch& patch) {
  constexpr double shares[] = {0.125, 0.375, 0.375, 0.125};
  Vec3 centre;
  for (std::size_t i = 0; i < 16; ++i) centre += shares[i / 4] * shares[i % 4] * patch[i];
  return centre;
}

double warp_of(const BezierPatch& patch) {
  double squared = 0;
  for (int i = 0; i < 4; ++i) {
    const Vec3 low = mix(patch[0], patch[12], i / 3.0), high = mix(patch[3], patch[15], i / 3.0);
    for (int j = 0; j < 4; ++j) {
      const Vec3 off = patch[4 * i + j] - mix(low, high, j / 3.0);
      squared = std::max(squared, dot(off, off));
    }
  }
  return std::sqrt(squared);
}

/// How long and how bent the two edges are along which the points lie `stride` apart.
double size_along(const BezierPatch& patch, std::size_t stride) {
  double size = 0;
  for (const Vec3* edge : {patch.data(), patch.data() + 15 - 3 * stride}) {
    const Vec3 start = edge[0], end = edge[3 * stride];
    size += norm(end - start) +
            2 * (norm(edge[stride] - mix(start, end, 1.0 / 3)) + norm(edge[2 * stride] - mix(start, end, 2.0 / 3)));
  }
  return size;
}

}  // namespace

struct MeshDistance::Search {
  double enough;
  double tol;
  double bound = 0;
  std::array<double, 2> stray{};
};

/// Whether one triangle proves the patch near enough.
bool MeshDistance::settle(const BezierPatch& patch, double warp, std::uint32_t triangle, Search& state) const {
  const TriangleCorners corners = corners_of(mesh_, triangle);
  double bound = warp;
  for (const std::size_t corner : {0, 15, 3, 12}) {
    if (bound <= state.enough) bound = std::max(bound, warp + foot_on_triangle(patch[corner], corners).distance);
  }
  if (bound <= state.enough) state.bound = std::max(state.bound, bound);
  return bound <= state.enough;
}

void MeshDistance::search(const BezierPatch& patch, std::uint32_t triangle, std::array<Interval, 2> part, int depth,
                          Search& state) const {
  const double warp = warp_of(patch);
  if (settle(patch, warp, triangle, state)) return;
  const TriangleCorners known = corners_of(mesh_, triangle);
  const double size = norm(patch[15] - patch[0]),
               reach = (norm(known[1] - known[0]) + norm(known[2] - known[0])) / 2 + 2 * state.tol;
  // A patch that is far larger than the triangles will be halved anyway.
  if (depth % 3 == 0 || (warp < state.enough && size < reach)) {
    const Vec3 centre = centre_of(patch);
    const double own = foot_on_triangle(centre, known).distance;
    const MeshFoot foot = tree_.nearest(centre, std::min(own, state.tol));
    const double distance = std::min(own, foot.distance), before = state.enough;
    if (distance > 0.99 * state.tol || depth > 80) {
      state.bound = HUGE_VAL;
      state.stray = {(part[0].start + part[0].end) / 2, (part[1].start + part[1].end) / 2};
      return;
    }
    state.enough = std::clamp(distance + 0.05 * state.tol, state.enough, state.tol);
    if (foot.distance < own) triangle = foot.at.triangle;
    if ((foot.distance < own || state.enough > before) && settle(patch, warp, triangle, state)) return;
  }
  const std::size_t stride = size_along(patch, 4) > size_along(patch, 1) ? 4 : 1;
  BezierPatch before, after = patch;
  for (std::size_t line = 0; line < 4; ++line) {
    const std::size_t start = line * (5 - stride);
    subdivide(
        &before[start], &after[start], 4, [](Vec3 a, Vec3 b) { return 0.5 * (a + b); }, stride);
  }
  std::array<Interval, 2> first = part;
  const std::size_t side = stride == 4 ? 0 : 1;
  first[side].end = part[side].start = (part[side].start + part[side].end) / 2;
  search(before, triangle, first, depth + 1, state);
  if (state.bound <= state.tol) search(after, triangle, part, depth + 1, state);
}

std::optional<MeshDistance::Foot> MeshDistance::foot(Vec3 point, double limit) const {
  const MeshFoot found = tree_.nearest(point, limit);
  if (!std::isfinite(found.distance)) return std::nullopt;
  const TriangleCorners corners = corners_of(mesh_, found.at.triangle);
  return Foot{found.at.between(corners), unit(vector_area(corners))};
}

double MeshDistance::distance(Vec3 point, double limit, double enough) const {
  thread_local std::uint32_t last = 0;
  if (last < mesh_.triangles.size() && foot_on_triangle(point, corners_of(mesh_, last)).distance <= enough)
    return enough;
  const MeshFoot found = tree_.nearest(point, limit);
  last = found.at.triangle;
  return std::max(found.distance, enough);
}

MeshDistance::Bound MeshDistance::bound(const BezierPatch& patch, double enough, double tol) const {
  Search state{std::min(enough, tol), tol};
  search(patch, tree_.nearest(patch[0]).at.triangle, {{{0, 1}, {0, 1}}}, 0, state);
  return {state.bound, state.stray};
}

}  // namespace batten::engine::loft
