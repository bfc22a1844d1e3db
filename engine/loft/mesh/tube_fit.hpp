#pragma once

#include <optional>

#include "engine/loft/mesh/mesh_distance.hpp"
#include "engine/loft/mesh/tube.hpp"

namespace batten::engine::loft {

struct TubeFit {
  Surface surface;               ///< As TubeNet describes it. Its sections run the way of the tube's first loop.
  double error = HUGE_VAL;       ///< A bound on its distance from the mesh, or infinite if that is above the tolerance.
  std::optional<Vec3> crossing;  ///< A place where it crosses itself.
  bool is_done = false;          ///< False if parts of the tube might do better.
  std::size_t worst_loop = 0;    ///< Then this is where the trouble is.
};

/// A surface that is within `tol` of the mesh, and passes within `tol` of the tube's loops.
TubeFit fit_tube(const Tube& tube, const MeshDistance& mesh, double tol);

}  // namespace batten::engine::loft
