// Solids in STEP: faces that are sewn together along their common edges.
#pragma once

#include <string>
#include <vector>

#include "io/cad/step_entities.hpp"

namespace batten {

/// A valid, clamped surface whose normal points out of its solid.
struct SolidFace {
  Surface surface;
  std::string name;
};

struct SewnSolids {
  std::vector<StepEntities::Id> solids;
  std::vector<const SolidFace*> loose;  ///< The faces that are part of no closed shell. They are not written.
};

/// Sews whole surfaces to the trimmed planes that close them. A shell that is inside another is a cavity of it.
SewnSolids write_solids(const std::vector<SolidFace>& faces, const std::string& name, double tol,
                        StepEntities& entities);

}  // namespace batten
