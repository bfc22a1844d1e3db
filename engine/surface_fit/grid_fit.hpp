#pragma once

#include "batten/surface_fit.hpp"

namespace batten::engine::surface_fit {

/// `batten::fit_surface`, on the calling thread.
SurfaceBatch fit_grids(const GridBatch& grids, const SurfaceFitOptions& options);

}  // namespace batten::engine::surface_fit
