// Curves to sampled points, and surfaces to meshes.
#pragma once

#include <optional>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// Exactly one of `count` and `tol` must be set.
struct EvalOptions {
  std::optional<int> count;   ///< Evenly spaced parameters, both ends included: `count` by `count` on a surface.
  std::optional<double> tol;  ///< The polyline or mesh and the spline lie within this distance of each other.
  int derivatives = 0;        ///< The highest order of a curve's derivatives to give.
};

/// Samples with their parameters, and with radii for disk curves. A closed curve repeats its first point.
/// A curve that fails keeps its place, with a status and no samples.
SampleBatch eval(const CurveBatch& curves, const EvalOptions& options);

/// A mesh of each surface that follows its trimming loops.
MeshBatch eval(const SurfaceBatch& surfaces, const EvalOptions& options);

}  // namespace batten
#pragma GCC visibility pop
