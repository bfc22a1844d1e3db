// Approximation of sampled curves within a guaranteed tolerance.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// How long to search for a curve with few control points. Every effort keeps the same contract.
enum class Effort { fast, balanced, best };

/// What the tolerance is measured against.
enum class Against {
  samples,   ///< Each sample is within `tol`, in order; between two, the curve is within tol + h/4 of their chord.
  polyline,  ///< The curve and the whole polyline are within `tol` of each other.
  params,    ///< |C(params[i]) - points[i]| <= tol.
};

/// Which curves are closed. `automatic` follows SampleBatch::closed, or else closes those that end on their first
/// point.
enum class Closed { automatic, yes, no };

struct FitOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of each curve's bounding-box diagonal. With neither, this is 1e-3.
  Effort effort = Effort::balanced;
  int degree = 3;  ///< 1 to 7.
  Against against = Against::samples;
  std::optional<double> corners;  ///< Samples where the data turn by more than this many degrees stay sharp.
  Closed closed = Closed::automatic;
  bool keep_params = false;  ///< Fills CurveBatch::params.
};

/// Fits each curve with as few control points as `options.effort` can find.
/// A curve that cannot meet the tolerance gets a status, and no control points.
/// The measure "max_error" bounds each curve's worst miss from above.
CurveBatch fit(const SampleBatch& samples, const FitOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
