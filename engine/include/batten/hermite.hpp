// Cubic Hermite splines as B-splines.
#pragma once

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct HermiteOptions {
  double tol = 0;  ///< How far, beyond rounding, the removal of knots may move the curve at any parameter.
};

/// The cubic with the samples' points and first derivatives at their parameters (Minkin). A knot is single where the
/// data are C^2 within the tolerance, and double elsewhere. The measure "max_error" bounds the move.
/// Throws Error unless the samples have derivatives and parameters, or tangents.
CurveBatch hermite(const SampleBatch& samples, const HermiteOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
