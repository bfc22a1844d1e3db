#include "engine/slice/patch.hpp"

#include <algorithm>

#include "engine/slice/moments.hpp"

namespace batten::engine::slice {
namespace {

/// A refit leaves out the points beyond this many standard deviations, which can be no more than a quarter of them.
constexpr double trimmed_depths = 2;
/// The second refit drops the strays that a farther one hid from the first.
constexpr int refits = 2;
/// Points form a row if they spread less than this share as far across it as along it.
constexpr double row_aspect = 0.25;
/// Points within this share of the radius from a fit are too near to have disturbed it.
constexpr double harmless_share = 0.15;

/// Fits the neighbours that are within `limit` of the fit that `patch` holds.
void refit(Patch& patch, std::span<const Vec3> points, std::span<const std::uint32_t> neighbours, double limit,
           bool only_rows) {
  Moments sums;
  double count = 0;
  const double scale = 1 / patch.radius;
  for (const auto index : neighbours) {
    if (patch.distance_to(points[index]) > limit) continue;
    ++count;
    sums.add(scale * (points[index] - patch.seed));
  }
  if (count == 0) return;
  const Moments moments = centred(sums, count);
  const auto spreads = principal_spreads(moments);
  patch.mean = patch.seed + patch.radius * moments.mean;
  patch.is_row = only_rows || spreads[1] < row_aspect * spreads[0];
  patch.axis = principal_axis(moments, spreads[patch.is_row ? 0 : 2]);
  patch.depth = patch.radius * (patch.is_row ? std::hypot(spreads[1], spreads[2]) : spreads[2]);
  patch.width = patch.radius * spreads[patch.is_row ? 0 : 1];
}

}  // namespace

Patch fit_patch(std::span<const Vec3> points, const Nearest& nearest, bool only_rows) {
  Patch patch{.seed = points[nearest.indices[0]], .radius = std::sqrt(nearest.squared_distances.back())};
  const auto neighbours = std::span(nearest.indices).subspan(1);
  refit(patch, points, neighbours, HUGE_VAL, only_rows);
  for (int round = 0; round < refits; ++round) {
    const double limit = std::max(trimmed_depths * patch.depth, harmless_share * patch.radius);
    const auto is_near = [&](std::uint32_t index) { return patch.distance_to(points[index]) <= limit; };
    if (std::all_of(neighbours.begin(), neighbours.end(), is_near)) break;
    refit(patch, points, neighbours, limit, only_rows);
  }
  return patch;
}

}  // namespace batten::engine::slice
