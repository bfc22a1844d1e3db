// `fit --control-points N`: the curve with exactly N control points and the least error that the effort finds.
//
// The usual fitter is run at a few tolerances, to find the tightest at which it needs at most N. That curve gains the
// knots that are missing, and refine.hpp lowers its error. For uniform knots it gives only the first parameters. The
// result is certified at the least tolerance that it keeps, so it never loops or crosses itself where its samples do
// not. It is a local optimum, and takes ten to thirty times as long as a fit to a tolerance.
#pragma once

#include "batten/fit.hpp"

namespace batten::engine::fit {

/// For valid options that have `control_points`, and a batch whose layout is checked.
CurveBatch fit_with_count(const SampleBatch& samples, const FitOptions& options);

}  // namespace batten::engine::fit
