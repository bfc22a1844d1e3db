#pragma once

#include <vector>

#include "batten/eval.hpp"

namespace batten {

/// Throws OptionError if the options break a constraint.
void validate(const EvalOptions& options);

/// Ascending parameters whose polyline is within `tol` of a valid curve, and the curve of it. They hold every distinct
/// knot of the domain, and twice where the curve breaks. Throws Failure rather than give more than a curve may have.
std::vector<double> flattening_parameters(const Curve& curve, double tol);

}  // namespace batten
