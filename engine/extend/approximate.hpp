// Approximation by extension, which Lu et al. (2016) leave as future work: `fit` takes the targets, from the curve's
// end and with its derivatives there. The two are then joined by a single knot.
#pragma once

#include "batten/extend.hpp"

namespace batten::engine::extend {

/// For valid options that have a tolerance, and checked batches of one dimension.
CurveBatch approximate_targets(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options);

}  // namespace batten::engine::extend
