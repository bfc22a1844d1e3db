// The exact part of the certificate: bounds from the Bezier hulls of the curve, halved as often as need be.
#pragma once

#include <optional>

#include "kernels/fit/bounds.hpp"

namespace batten::engine::fit {

/// A bound on how far the curve is from the chord that ends on `sample`. Nothing if it strays beyond the contract, or
/// goes back along the chord by more than two tolerances.
std::optional<double> bound_stray(const kernels::CurveBounds& curve, std::size_t sample);

/// A bound on the same distance, whatever the contract allows. It is within an eighth of the true distance, or
/// else at most `enough`.
double measure_stray(const kernels::CurveBounds& curve, std::size_t sample, double enough);

/// A closer bound on the curve's length than the kernel gives.
double bound_length(const kernels::CurveBounds& curve);

}  // namespace batten::engine::fit
