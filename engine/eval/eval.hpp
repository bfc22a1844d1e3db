#pragma once

#include <vector>

#include "batten/eval.hpp"

namespace batten::engine::eval {

/// Throws OptionError if the options break a constraint.
void validate(const EvalOptions& options);

/// Ascending parameters whose polyline is within `tol` of a valid curve, and the curve of it. They hold every distinct
/// knot of the domain, and twice where the curve breaks. Throws Failure rather than give more than a curve may have.
std::vector<double> flattening_parameters(const Curve& curve, double tol);

/// `batten::eval`, on the calling thread.
SampleBatch eval_curves(const CurveBatch& curves, const EvalOptions& options);
MeshBatch eval_surfaces(const SurfaceBatch& surfaces, const EvalOptions& options);

}  // namespace batten::engine::eval
