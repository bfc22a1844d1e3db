// Least squares on a grid separates: fit every line along u, and then the resulting control points along v.
#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surface_fit/grid_fit.hpp"
#include "engine/surface_fit/sites.hpp"
#include "engine/surface_fit/tolerance.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::surface_fit {
namespace {

Grid flipped(const Grid& grid) { return {grid.nv, grid.nu, transposed(grid.points, grid.nu, grid.nv, 3)}; }

Vec3 grid_point(const Grid& grid, std::size_t i, std::size_t j) {
  return Vec3::at(&grid.points[3 * (i * grid.nv + j)]);
}

double mean_row_distance(const Grid& grid, std::size_t a, std::size_t b) {
  double sum = 0;
  for (std::size_t j = 0; j < grid.nv; ++j) sum += norm(grid_point(grid, a, j) - grid_point(grid, b, j));
  return sum / static_cast<double>(grid.nv);
}

/// True if the last row is the first again, and the grid turns there about as it does on either side.
bool closes_smoothly(const Grid& grid, double rounding) {
  const std::size_t last = grid.nu - 1;
  if (last < 4 || mean_row_distance(grid, 0, last) > rounding) return false;
  const auto turn = [&](std::size_t before, std::size_t at, std::size_t after) {
    double sum = 0;
    for (std::size_t j = 0; j < grid.nv; ++j) {
      const Vec3 in = grid_point(grid, at, j) - grid_point(grid, before, j);
      sum += norm(in) > rounding ? angle(in, grid_point(grid, after, j) - grid_point(grid, at, j)) : 0;
    }
    return sum / static_cast<double>(grid.nv);
  };
  return turn(last - 1, 0, 1) <= 3 * std::max(turn(0, 1, 2), turn(last - 2, last - 1, last)) + 0.05;
}

/// The sites of a grid's rows, and the site of each row as given.
struct RowSites {
  Sites sites;
  std::vector<std::size_t> site_of;
};

/// Also removes the rows that repeat the one before, and ends a closed grid on its first row again.
RowSites place_rows(Grid& grid, double rounding, char direction, ClosedGrid closed) {
  std::vector<double> steps;
  std::vector<std::size_t> site_of{0};
  const std::size_t width = 3 * grid.nv;
  for (std::size_t row = 1; row < grid.nu; ++row) {
    if (const double step = mean_row_distance(grid, steps.size(), row); step > rounding) {
      steps.push_back(step);
      if (steps.size() < row) std::copy_n(&grid.points[row * width], width, &grid.points[steps.size() * width]);
    }
    site_of.push_back(steps.size());
  }
  if (steps.empty()) throw Failure(Status::too_few_points, fmt::format("the grid has no extent in {}", direction));
  grid.nu = steps.size() + 1;
  grid.points.resize(grid.nu * width);
  const bool must_close = closed == ClosedGrid::both || closed == (direction == 'u' ? ClosedGrid::u : ClosedGrid::v);
  if (const double step = mean_row_distance(grid, grid.nu - 1, 0); must_close && step > rounding) {
    steps.push_back(step);
    grid.points.resize(++grid.nu * width);
    std::copy_n(grid.points.data(), width, &grid.points[steps.size() * width]);
  }
  if (must_close && steps.size() < 4) {
    throw Failure(Status::too_few_points,
                  fmt::format("a grid needs 4 distinct lines to close in {}, not {}", direction, steps.size()));
  }
  return {Sites(steps, must_close || (closed == ClosedGrid::automatic && closes_smoothly(grid, rounding))),
          std::move(site_of)};
}

/// A surface, and the parameters at which it passes the grid's points, as [nu, nv, 2].
struct GridSurface {
  Surface surface;
  std::vector<double> params;
};

class GridFitter {
 public:
  GridFitter(const Grid& grid, const Sites& u, const Sites& v) : grid_(grid), flipped_(flipped(grid)), u_(u), v_(v) {}

  GridSurface interpolate() const { return fit(u_.fit(u_.all_breaks(), grid_.points), v_.all_breaks()); }

  GridSurface approximate(double tol) const {
    GridSurface latest;
    GridSurface best;
    const KnotProblem problem{[&](const std::vector<Breaks>& breaks) { return attempt(breaks, tol, latest); },
                              [&] { std::swap(best, latest); }};
    return search_knots({u_.fewest_breaks(), v_.fewest_breaks()}, SIZE_MAX, problem) ? best : interpolate();
  }

 private:
  GridSurface fit(const Curve& along_u, const Breaks& breaks_v) const {
    const Curve along_v = v_.fit(breaks_v, transposed(along_u.control_points, along_u.size(), grid_.nv, 3));
    GridSurface result{with_lines({.degree_u = along_u.degree, .nu = along_u.size(), .knots_u = along_u.knots},
                                  Direction::v, along_v)};
    result.params.reserve(2 * u_.size() * v_.size());
    for (const double u : u_.params()) {
      for (const double v : v_.params()) result.params.insert(result.params.end(), {u, v});
    }
    return result;
  }

  /// A point's miss is charged to the direction in which following the points exactly would move the surface more.
  std::vector<SpanErrors> attempt(const std::vector<Breaks>& breaks, double tol, GridSurface& result) const {
    const Curve along_u = u_.fit(breaks[0], grid_.points);
    result = fit(along_u, breaks[1]);
    const SurfaceValues values = evaluate_grid(result.surface, u_.params(), v_.params(), {.derivatives = 1});
    const std::vector<double> misses = project_points(values, tol, result);
    const std::vector<double> exact_in_v = u_.values_of(along_u);
    const std::vector<double> exact_in_u = v_.values_of(v_.fit(breaks[1], flipped_.points));
    std::vector<double> by_row(grid_.nu);
    std::vector<double> by_column(grid_.nv);
    for (std::size_t i = 0, at = 0; i < grid_.nu; ++i) {
      for (std::size_t j = 0; j < grid_.nv; ++j, ++at) {
        const double gain_u = distance(&values.points[3 * at], &exact_in_u[3 * (j * grid_.nu + i)], 3) + 1e-30;
        const double gain_v = distance(&values.points[3 * at], &exact_in_v[3 * at], 3) + 1e-30;
        worsen(by_row[i], misses[at] / tol * std::min(1.0, gain_u / gain_v));
        worsen(by_column[j], misses[at] / tol * std::min(1.0, gain_v / gain_u));
      }
    }
    return {Sites::by_span(breaks[0], by_row), Sites::by_span(breaks[1], by_column)};
  }

  /// The distance to each point. Where that matters, a Gauss-Newton step first moves its parameters toward its foot.
  std::vector<double> project_points(const SurfaceValues& values, double tol, GridSurface& result) const {
    std::vector<double> misses(grid_.nu * grid_.nv);
    std::vector<std::size_t> moved;
    std::vector<double> feet;
    for (std::size_t at = 0; at < misses.size(); ++at) {
      const Vec3 miss = Vec3::at(&grid_.points[3 * at]) - Vec3::at(&values.points[3 * at]);
      misses[at] = norm(miss);
      const Vec3 du = Vec3::at(&values.du[3 * at]);
      const Vec3 dv = Vec3::at(&values.dv[3 * at]);
      const Vec3 normal = cross(du, dv);
      const double area = dot(normal, normal);
      if (misses[at] < tol / 2 || misses[at] > 20 * tol || !(area > 1e-20)) continue;
      moved.push_back(at);
      feet.push_back(std::clamp(result.params[2 * at] + dot(cross(miss, dv), normal) / area, 0.0, 1.0));
      feet.push_back(std::clamp(result.params[2 * at + 1] + dot(cross(du, miss), normal) / area, 0.0, 1.0));
    }
    const std::vector<double> reached = evaluate(result.surface, feet).points;
    for (std::size_t k = 0; k < moved.size(); ++k) {
      const double miss = distance(&reached[3 * k], &grid_.points[3 * moved[k]], 3);
      if (!(miss < misses[moved[k]])) continue;
      misses[moved[k]] = miss;
      std::copy_n(&feet[2 * k], 2, &result.params[2 * moved[k]]);
    }
    return misses;
  }

  const Grid& grid_;
  Grid flipped_;
  const Sites& u_;
  const Sites& v_;
};

void check_grid(const Grid& grid) {
  if (grid.points.size() != 3 * grid.nu * grid.nv) {
    throw Error(fmt::format("a grid of {} by {} points has {} coordinates", grid.nu, grid.nv, grid.points.size()));
  }
  if (grid.nu < 2 || grid.nv < 2) {
    throw Failure(Status::too_few_points, fmt::format("a grid of {} by {} is less than 2 by 2", grid.nu, grid.nv));
  }
  for (std::size_t i = 0; i < grid.points.size(); ++i) {
    if (std::isfinite(grid.points[i])) continue;
    throw Failure(Status::not_finite, fmt::format("point ({}, {}) is not finite", i / 3 / grid.nv, i / 3 % grid.nv));
  }
}

}  // namespace

Surface fit_grid(const Grid& given, const SurfaceFitOptions& options, double& error) {
  check_grid(given);
  const Box3 box = box_of(given.points);
  const Workspace workspace(box);
  const double rounding = 1e-13 + workspace.rounding() / extent_of(box);
  Grid grid = given;
  for (std::size_t i = 0; i < grid.points.size(); i += 3) {
    workspace.to_local(Vec3::at(&given.points[i])).store(&grid.points[i]);
  }
  const RowSites u = place_rows(grid, rounding, 'u', options.closed);
  grid = flipped(grid);
  const RowSites v = place_rows(grid, rounding, 'v', options.closed);
  grid = flipped(grid);

  const bool exact = !options.tol && !options.rel_tol;
  const double tol = options.tol.value_or(options.rel_tol.value_or(1e-10 + 16 * rounding) * extent_of(box));
  const GridFitter fitter(grid, u.sites, v.sites);
  GridSurface fitted = exact ? fitter.interpolate() : fitter.approximate(workspace.local_tolerance(tol));
  std::vector<double> params;
  for (const std::size_t i : u.site_of) {
    for (const std::size_t j : v.site_of) std::copy_n(&fitted.params[2 * (i * grid.nv + j)], 2, back_inserter(params));
  }
  Surface surface = workspace.to_world(std::move(fitted.surface));
  error = workspace.verified_error(surface, params, given.points, tol);
  return surface;
}

SurfaceBatch fit_grids(const GridBatch& grids, const SurfaceFitOptions& options) {
  validate_tolerances(options.tol, options.rel_tol);
  check_labels(grids.size(), grids.names);
  SurfaceBatch result{.names = grids.names};
  std::vector<double>& errors = result.report.measures["max_error"];
  for (const Grid& grid : grids.grids) {
    push_or_fail(result, [&] { return fit_grid(grid, options, errors.emplace_back(NAN)); });
  }
  return result;
}

}  // namespace batten::engine::surface_fit

namespace batten {

SurfaceBatch fit_surface(const GridBatch& grids, const SurfaceFitOptions& options) {
  return on_all_cores(engine::surface_fit::fit_grids, options, grids);
}

}  // namespace batten
