#pragma once

#include "batten/extend.hpp"

namespace batten::engine::extend {

/// The two forms of `batten::extend`, on the calling thread.
CurveBatch extend_curves(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options);
CurveBatch close_curves(const CurveBatch& curves, const ExtendOptions& options);

}  // namespace batten::engine::extend
