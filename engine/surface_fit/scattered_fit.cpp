#include "engine/surface_fit/scattered_fit.hpp"

#include <fmt/core.h>

#include <numeric>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surface_fit/base_plane.hpp"
#include "engine/surface_fit/find_grid.hpp"
#include "engine/surface_fit/grid_fit.hpp"
#include "engine/surface_fit/height_search.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten::engine::surface_fit {
namespace {

/// The finite vertices. A mesh adds points on its triangles and along their edges, since those may be large.
std::vector<Vec3> points_of(const Mesh& mesh, std::size_t& not_finite, Vec3& side) {
  constexpr double spread_count = 100'000;
  const std::vector<std::uint8_t> used = used_vertices(mesh);
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] == 0) continue;
    if (const Vec3 vertex = vertex_of(mesh, i); is_finite(vertex)) {
      points.push_back(vertex);
    } else {
      ++not_finite;
    }
  }
  const std::vector<double> areas = triangle_areas(mesh);
  const double whole = std::accumulate(areas.begin(), areas.end(), 0.0);
  if (!(whole > 0)) return points;
  for (const MeshPoint& each : spread_points(areas, spread_count))
    points.push_back(each.between(corners_of(mesh, each.triangle)));
  double perimeter = 0;
  for (std::size_t k = 0; k < areas.size(); ++k)
    perimeter += areas[k] > 0 ? norm(corners_of(mesh, k)[1] - corners_of(mesh, k)[0]) : 0;
  const double step = std::max(std::sqrt(whole / spread_count), perimeter / spread_count);
  for (std::size_t k = 0; k < areas.size(); ++k) {
    if (!(areas[k] > 0)) continue;
    const TriangleCorners corners = corners_of(mesh, k);
    side += 1 / whole * vector_area(corners);
    for (int edge = 0; edge < 3; ++edge) {
      const Vec3 from = corners[edge], to = corners[(edge + 1) % 3];
      const auto parts = static_cast<int>(std::min(norm(to - from) / step, 1000.0));
      for (int i = 1; i < parts; ++i) points.push_back(mix(from, to, 1.0 * i / parts));
    }
  }
  return points;
}

Surface fit_height_field(const Mesh& mesh, const SurfaceFitOptions& options, Report& report, double& error) {
  if (options.closed != ClosedGrid::automatic && options.closed != ClosedGrid::no)
    throw Failure(Status::no_solution, "--closed is for grids, and these points form none");
  std::size_t not_finite = 0;
  Vec3 side;
  std::vector<Vec3> points = points_of(mesh, not_finite, side);
  if (not_finite > 0) ++report.warnings["points that are not finite were left out"];
  if (points.size() < 3)
    throw Failure(Status::too_few_points, fmt::format("a surface needs 3 points, not {}", points.size()));
  if (!options.tol && !options.rel_tol)
    ++report.notes["scattered points need a tolerance, and none was given, so it is --rel-tol 1e-3"];
  const Box3 box = box_of(mesh);
  const Workspace workspace(box);
  const double tol = options.tol.value_or(options.rel_tol.value_or(1e-3) * extent_of(box));
  const double local_tol = (1 - 1e-9) * workspace.local_tolerance(tol);
  std::vector<double> given(3 * points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i].store(&given[3 * i]), points[i] = workspace.to_local(points[i]);
  const slice::Frame frame = base_plane(points, side, local_tol);
  for (Vec3& point : points) point = frame.to_local(point);

  HeightSearch search = search_height_field(std::move(points), local_tol);
  std::optional<HeightSearch::Fit>& result = search.fit;
  if (!result) {
    const Vec3 place = workspace.to_world(frame.to_world(search.worst_point));
    throw Failure(Status::tolerance_unreachable,
                  fmt::format("the closest surface that was found is {:.3g} from the point {}. Raise --tol above "
                              "the noise, or use `loft` if the points overhang there",
                              workspace.to_world(search.least_miss), place_text(place)));
  }
  to_world(result->surface, frame);
  Surface surface = workspace.to_world(std::move(result->surface));
  error = workspace.verified_error(surface, result->feet, given, tol);
  return surface;
}

}  // namespace

SurfaceBatch fit_meshes(const MeshBatch& meshes, const SurfaceFitOptions& options) {
  validate_tolerances(options.tol, options.rel_tol);
  check_labels(meshes.size(), meshes.names, meshes.report);
  SurfaceBatch result{.names = meshes.names};
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    push_or_fail(result, [&] {
      double& error = result.report.measures["max_error"].emplace_back(NAN);
      pass_on_failure(meshes.report, i);
      const Mesh& mesh = meshes.meshes[i];
      const std::optional<Grid> grid = mesh.triangles.empty() ? grid_among(mesh.vertices) : std::nullopt;
      if (!grid) return fit_height_field(mesh, options, result.report, error);
      ++result.report.notes[fmt::format("the points form a grid of {} by {}", grid->nu, grid->nv)];
      return fit_grid(*grid, options, error);
    });
  }
  return result;
}

}  // namespace batten::engine::surface_fit

namespace batten {

SurfaceBatch fit_scattered(const MeshBatch& meshes, const SurfaceFitOptions& options) {
  return on_all_cores(engine::surface_fit::fit_meshes, options, meshes);
}

}  // namespace batten
