// The result of a loft, from its faces.
#pragma once

#include <string>

#include "engine/loft/solids.hpp"

namespace batten::engine::loft {

/// Turns a surface's normal round, by running u the other way.
void turn_over(Surface& surface);

/// The faces as a batch, with their errors and solids as measures. If there are several, they get names.
SurfaceBatch batch_of(std::vector<Face> faces);

/// Gives up each solid that has a cap whose outline crosses itself. Says how many are left, and warns of the faces that
/// belong to none.
void settle_solids(std::vector<Face>& faces, Report& report);

}  // namespace batten::engine::loft
