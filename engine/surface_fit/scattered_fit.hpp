#pragma once

#include "batten/surface_fit.hpp"

namespace batten::engine::surface_fit {

/// `batten::fit_scattered`, on the calling thread.
SurfaceBatch fit_meshes(const MeshBatch& meshes, const SurfaceFitOptions& options);

}  // namespace batten::engine::surface_fit
