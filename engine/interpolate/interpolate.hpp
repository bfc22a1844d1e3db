#pragma once

#include "batten/interpolate.hpp"

namespace batten::engine::interpolate {

/// Throws OptionError if the options break a constraint.
void validate(const InterpolateOptions& options);

/// `batten::interpolate`, on the calling thread.
CurveBatch interpolate_batch(const SampleBatch& samples, const InterpolateOptions& options);

}  // namespace batten::engine::interpolate
