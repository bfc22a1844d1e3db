#include "engine/surface_fit/find_grid.hpp"

#include <algorithm>

#include "engine/geometry/vec3.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::surface_fit {
namespace {

/// True if no line turns back, neighbouring lines run the same way, and most cells have an area.
template <class PointAt>
bool is_regular(std::size_t nu, std::size_t nv, const PointAt& at) {
  std::size_t slivers = 0;
  for (std::size_t i = 0; i + 1 < nu; ++i) {
    for (std::size_t j = 0; j + 1 < nv; ++j) {
      const Vec3 along = unit(at(i, j + 1) - at(i, j)), next_along = unit(at(i + 1, j + 1) - at(i + 1, j));
      const Vec3 across = unit(at(i + 1, j) - at(i, j)), next_across = unit(at(i + 1, j + 1) - at(i, j + 1));
      if (dot(along, next_along) < 0 || dot(across, next_across) < 0) return false;
      if (j + 2 < nv && dot(along, unit(at(i, j + 2) - at(i, j + 1))) < -0.3) return false;
      if (i + 2 < nu && dot(across, unit(at(i + 2, j) - at(i + 1, j))) < -0.3) return false;
      slivers += norm(cross(along + next_along, across + next_across)) < 1.5 ? 1 : 0;
    }
  }
  return 2 * slivers < (nu - 1) * (nv - 1);
}

/// Of several row lengths that would do, the least is right: two rings of a tube can pass for one row.
std::optional<Grid> grid_in_order(const std::vector<Vec3>& points) {
  for (std::size_t nv = 2; 2 * nv <= points.size(); ++nv) {
    if (points.size() % nv != 0) continue;
    for (const bool to_and_fro : {false, true}) {
      const auto at = [&](std::size_t i, std::size_t j) {
        return points[i * nv + (to_and_fro && i % 2 == 1 ? nv - 1 - j : j)];
      };
      if (!is_regular(points.size() / nv, nv, at)) continue;
      Grid grid{points.size() / nv, nv, std::vector<double>(3 * points.size())};
      for (std::size_t k = 0; k < points.size(); ++k) at(k / nv, k % nv).store(&grid.points[3 * k]);
      return grid;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Grid> grid_among(const std::vector<double>& points) {
  if (!all_finite(points)) return std::nullopt;
  std::vector<Vec3> list(points.size() / 3);
  for (std::size_t i = 0; i < list.size(); ++i) list[i] = Vec3::at(&points[3 * i]);
  std::optional<Grid> grid = grid_in_order(list);
  if (grid || list.size() < 4) return grid;
  // On a lattice in x and y, the least x occurs more than once.
  if (std::ranges::count(list, std::ranges::min(list).x, &Vec3::x) < 2) return std::nullopt;
  std::ranges::sort(list);
  return grid_in_order(list);
}

}  // namespace batten::engine::surface_fit
