#pragma once

#include "batten/hermite.hpp"

namespace batten::engine::hermite {

/// Throws OptionError if the options break a constraint.
void validate(const HermiteOptions& options);

/// `batten::hermite`, on the calling thread.
CurveBatch hermite_batch(const SampleBatch& samples, const HermiteOptions& options);

}  // namespace batten::engine::hermite
