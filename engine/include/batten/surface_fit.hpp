// Surfaces through grids of points.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// With neither tolerance, the surface interpolates.
struct SurfaceFitOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of each grid's bounding-box diagonal.
};

/// A bicubic surface for each grid, on parameters from 0 to 1 that follow the mean chord lengths. A direction with
/// fewer than four lines gets a lower degree. One whose last line repeats its first, without a crease, becomes
/// periodic. A line may be collapsed to a pole. The measure "max_error" bounds the distance of every point from the
/// surface.
SurfaceBatch fit_surface(const GridBatch& grids, const SurfaceFitOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
