// Surfaces through a stack of sections, or along a mesh.
#pragma once

#include <optional>
#include <vector>

#include "batten/fit.hpp"
#include "batten/slice.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct LoftOptions {
  std::optional<double> tol;  ///< In the units of the points.
  /// A share of the box diagonal of the mesh, or of the largest section. With neither, this is 1e-3.
  std::optional<double> rel_tol;
  /// Not `params`. `automatic` is `polyline` if SampleBatch::against says so of any section.
  Against against = Against::automatic;
  Closed closed = Closed::automatic;
  std::optional<double> spacing;  ///< For 2D sections: section i lies at z = i * spacing.
  std::optional<Axis> axis;       ///< For a mesh: the normal of the planes that cut it. With no `normal` either, x.
  std::vector<double> normal;     ///< Three numbers, of any length but zero.
  std::optional<double> corners;  ///< Where sections turn by more than these degrees, the surface has a crease.
  bool ruled = false;             ///< Joins neighbouring sections by straight lines.
  /// Closes the tubes with flat faces. The measure "solid" then says which solid each surface is a face of.
  bool solid = false;
};

/// A surface through `sections`, in their order. u runs along the sections and v across them, both from 0 to 1.
/// Closed sections may start anywhere and run either way, and give a surface that is periodic in u. The first and the
/// last section may be a single point. If planes hold several loops, there is a surface for each run of loops that
/// follow one another.
///
/// Each section's curve on the surface keeps the contract of `fit`, and the measure "max_error" bounds the worst miss.
/// The report warns of a surface that crosses itself.
///
/// Throws Error if there are fewer than two sections, or if some of one surface's are open and some closed. A section
/// that is empty or not finite gives the surface a status.
SurfaceBatch loft(const SampleBatch& sections, const LoftOptions& options = {});

/// The same for sections that are splines, each of which is within the tolerance of its curve on the surface.
SurfaceBatch loft(const CurveBatch& sections, const LoftOptions& options = {});

/// A surface for each branch and each hole of a mesh, from step to step along the planes' normal. The measure
/// "max_error" bounds each surface's distance from the mesh, and "covered" is the share of the mesh's area that is
/// within the tolerance of the result. Throws Error on a cloud, or on a mesh that is flat in the planes.
SurfaceBatch loft(const Mesh& mesh, const LoftOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
