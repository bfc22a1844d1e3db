// One surface through a stack of sections.
#pragma once

#include "engine/loft/stack.hpp"

namespace batten::engine::loft {

struct Skin {
  Surface surface;
  std::vector<double> across;              ///< The v of each section.
  std::vector<std::vector<double>> along;  ///< The u at which it passes each sample of each section.
  double error = 0;                        ///< A bound on its misses, and on its strays beyond what may bulge.
};

/// Aligns the sections, and fits a surface on which each keeps the contract. Throws Failure if it finds none.
Skin fit_skin(Stack& stack, double tol, const LoftOptions& options);

}  // namespace batten::engine::loft
