#pragma once

#include "batten/extend.hpp"

namespace batten::engine::extend {

/// Throws OptionError if the options break a constraint.
void validate(const ExtendOptions& options);

/// The forms of `batten::extend`, on the calling thread.
CurveBatch extend_curves(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options);
CurveBatch extend_without_targets(const CurveBatch& curves, const ExtendOptions& options);
SurfaceBatch extend_surfaces(const SurfaceBatch& surfaces, const ExtendOptions& options);

}  // namespace batten::engine::extend
