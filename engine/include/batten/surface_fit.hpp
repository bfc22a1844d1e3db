// Surfaces through grids of points, and through scattered points.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// The directions in which a grid runs round to its first row.
enum class ClosedGrid {
  automatic,  ///< Those whose last line repeats the first, without a crease.
  u,
  v,
  both,
  no,
};

/// With neither tolerance, a grid is interpolated, and scattered points get a `rel_tol` of 1e-3.
struct SurfaceFitOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of each item's bounding-box diagonal.
  ClosedGrid closed = ClosedGrid::automatic;
};

/// A bicubic surface for each grid, on parameters from 0 to 1 that follow the mean chord lengths. A direction with
/// fewer than four lines gets a lower degree. A closed one becomes periodic. A line may be collapsed to a pole. The
/// measure "max_error" bounds the distance of every point from the surface.
SurfaceBatch fit_surface(const GridBatch& grids, const SurfaceFitOptions& options = {});

/// A bicubic patch for each cloud or mesh that is a height field over some plane. It covers a rectangle round the
/// points, and spans their holes as a thin plate would. One that is no height field gets the status `no_solution`.
/// A cloud whose points form a grid is fitted as that grid.
SurfaceBatch fit_scattered(const MeshBatch& meshes, const SurfaceFitOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
