// The spline segments of a sketch. `fit` makes them from their neighbours' ends, and its certificate then holds them to
// the true vertices.
#pragma once

#include <span>

#include "batten/fit.hpp"
#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// Curves for `fit`, in the coordinates of their vertices.
struct SplineRequests {
  SampleBatch samples{.dim = 3};
  std::vector<double> tolerances;
};

/// Sets the ends of spline k from its neighbours, which must be proved, and adds it to the requests.
void request_spline(Chain& chain, std::size_t k, SplineRequests& requests);

/// Stores the curve that came of the request, and returns true if it is proved. `params` are those of the request's
/// samples.
bool accept_spline(Chain& chain, std::size_t k, Curve curve, std::span<const double> params);

/// The lines and arcs to take the place of spline k, which has neighbours.
std::vector<Segment> without_spline(Chain& chain, std::size_t k);

}  // namespace batten::engine::sketch
