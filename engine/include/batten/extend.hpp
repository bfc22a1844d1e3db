// Running curves on through target points, and curves and surfaces by a length.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"
#include "batten/surface_toolkit.hpp"

#pragma GCC visibility push(default)
namespace batten {

enum class ExtendMethod {
  fair,     ///< Least bending through all targets at once. Stable for any number of them.
  uniform,  ///< Lu et al. (2016), for degrees 1 to 7.
  chord,    ///< Hu et al. (2002), for positions only.
  strain,   ///< Zhang et al., for positions and radii on polynomial cubics.
};

/// How an extension by a length goes on.
enum class ExtendShape {
  smooth,  ///< As the shape was going, with single knots.
  line,    ///< Along the tangent.
  arc,     ///< Along the osculating circle.
};

struct ExtendOptions {
  ExtendMethod method = ExtendMethod::fair;
  End end = End::end;
  bool close = false;            ///< After the targets, runs on to the curve's other end. The result is periodic.
  bool keep_params = false;      ///< Fills CurveBatch::params with the parameter of each target.
  std::optional<double> length;  ///< In place of targets: the arc length to add.
  ExtendShape shape = ExtendShape::smooth;
  Direction edge = Direction::u;  ///< For surfaces: the parameter along which they are extended.
  /// If set, the curve passes within this distance of its targets, as `fit` would, and not through them.
  std::optional<double> tol;
};

/// Extends curve i through the samples of curve i of `targets`, nearest first. The original
/// keeps its shape and its parameters. Tangents and derivatives follow the curve's own direction, at either end.
/// A result that misses a target or swings far from the targets' polyline gets the status `unstable`.
/// Throws Error if the batches differ in size or dimension; 2D and 3D may mix where every z is 0.
CurveBatch extend(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options = {});

/// Extends each curve by `options.length`, or with `options.close` closes it with no targets on the way.
CurveBatch extend(const CurveBatch& curves, const ExtendOptions& options);

/// Extends each surface beyond one edge, by about `options.length` at the middle of that edge.
SurfaceBatch extend(const SurfaceBatch& surfaces, const ExtendOptions& options);

}  // namespace batten
#pragma GCC visibility pop
