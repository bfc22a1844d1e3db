// Approximation of sampled curves within a guaranteed tolerance.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// How long to search for a curve with few control points. Every effort keeps the same contract.
enum class Effort { fast, balanced, best };

/// Which curves are closed. `automatic` follows SampleBatch::closed, or else closes those that end on their first
/// point.
enum class Closed { automatic, yes, no };

/// Where the knots lie in a fit with a given number of control points.
enum class Knots { free, uniform };

/// The noise in a curve's samples.
struct Noise {
  std::optional<double>
      sigma;  ///< The standard deviation in each coordinate. If unset, it is estimated for each curve.
};

struct FitOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of each curve's bounding-box diagonal. With neither, this is 1e-3.
  Effort effort = Effort::balanced;
  int degree = 3;  ///< 1 to 7.
  Against against = Against::automatic;
  std::optional<double> corners;  ///< Samples where the data turn by more than this many degrees stay sharp.
  Closed closed = Closed::automatic;
  bool keep_params = false;  ///< Fills CurveBatch::params.
  /// If set, the samples go through `clean` first, and the contract holds against the cleaned ones. The default
  /// tolerance is then half of each curve's noise.
  std::optional<Noise> noise;
  /// In place of a tolerance: each curve gets exactly this many, with the least error that the effort finds. A periodic
  /// curve stores `degree` more, which repeat its first.
  std::optional<int> control_points;
  Knots knots = Knots::free;  ///< `uniform` needs `control_points`. All open curves then share their knots, as do all
                              ///< closed ones.
};

/// Fits each curve with as few control points as `options.effort` can find.
/// A curve that cannot meet the tolerance gets a status, and no control points.
/// The measure "max_error" bounds each curve's worst miss from above, and "max_bulge" how far it leaves the
/// samples' polyline.
CurveBatch fit(const SampleBatch& samples, const FitOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
