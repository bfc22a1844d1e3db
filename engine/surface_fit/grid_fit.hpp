#pragma once

#include "batten/surface_fit.hpp"

namespace batten::engine::surface_fit {

/// One grid's surface, and a bound on its misses. Throws Failure.
Surface fit_grid(const Grid& given, const SurfaceFitOptions& options, double& error);

/// `batten::fit_surface`, on the calling thread.
SurfaceBatch fit_grids(const GridBatch& grids, const SurfaceFitOptions& options);

}  // namespace batten::engine::surface_fit
