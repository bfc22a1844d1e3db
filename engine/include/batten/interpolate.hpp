// Splines that pass exactly through their samples.
#pragma once

#include <optional>

#include "batten/fit.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// Parameters start at 0 and step by the chord, its square root, or 1. `given` takes SampleBatch::params.
enum class Params { chord, centripetal, uniform, given };

/// What settles an open end that has no tangent or derivative of its own. For cubics these are SciPy's conditions.
enum class Ends {
  not_a_knot,  ///< The first two spans are one polynomial.
  natural,     ///< The derivatives above half the degree are zero: for a cubic, the second.
  clamped,     ///< The first derivative is zero.
};

struct InterpolateOptions {
  int degree = 3;  ///< 1 to 7.
  Params params = Params::chord;
  Ends ends = Ends::not_a_knot;
  Closed closed = Closed::automatic;
  /// Keeps a sharp corner on each sample where the chords turn by more than this many degrees, from 0 to 180.
  std::optional<double> corners;
};

/// A curve through each run of samples, with their radii, tangents and derivatives.
/// It is C^(degree - 1) except at its corners. A closed curve is periodic if it has no corner, and clamped otherwise.
CurveBatch interpolate(const SampleBatch& samples, const InterpolateOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
