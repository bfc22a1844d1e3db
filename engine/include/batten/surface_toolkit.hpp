// Evaluating and editing one surface, polynomial or rational.
//
// Functions that return a surface keep its shape, its parameters and its trimming loops unless they say otherwise.
// Evaluation ignores trimming loops. All throw Error on a surface or argument that they cannot use.
#pragma once

#include <span>
#include <vector>

#include "batten/toolkit.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// One of a surface's two parameters.
enum class Direction { u, v };

/// Throws unless the counts agree, every number is finite, the weights are positive, and each knot vector would suit a
/// curve. Trimming loops are checked by TrimRegion.
void validate(const Surface& surface);

/// The range of one parameter.
Interval domain(const Surface& surface, Direction direction);

/// What an evaluation computes besides the points.
struct SurfaceQuery {
  int derivatives = 0;  ///< The highest order of partial derivatives: 0, 1 or 2.
  bool normals = false;
  bool curvatures = false;
};

/// The values at N parameters. What was not asked for is empty.
/// At a pole, normals and curvatures are their limits from inside the surface. They are NaN where it has no area.
struct SurfaceValues {
  std::vector<double> points;         ///< [N, 3]
  std::vector<double> du, dv;         ///< [N, 3]
  std::vector<double> duu, duv, dvv;  ///< [N, 3]
  std::vector<double> normals;        ///< [N, 3]: du x dv, at unit length.
  std::vector<double> gaussian;       ///< [N]: the product of the principal curvatures.
  std::vector<double> mean;           ///< [N]: their mean, positive where the surface bends toward its normal.
};

/// The values at scattered parameters, given as [N, 2]. Outside the domain the end spans run on.
SurfaceValues evaluate(const Surface& surface, std::span<const double> uv, const SurfaceQuery& query = {});

/// The values at every pair of `u` and `v`, row-major. They equal those of `evaluate`, and cost far less.
SurfaceValues evaluate_grid(const Surface& surface, std::span<const double> u, std::span<const double> v,
                            const SurfaceQuery& query = {});

/// The curve along which the parameter `fixed` has the value `at`. It has the knots of the other parameter.
Curve iso_curve(const Surface& surface, Direction fixed, double at);

/// Adds each of `knots` to one direction. A periodic direction stays periodic.
Surface insert_knots(const Surface& surface, Direction direction, std::span<const double> knots);

/// Clamps both knot vectors, so that the edges of the net control the edges of the surface.
Surface clamp(const Surface& surface);

/// The surface in degrees at least its own.
Surface raise_degree(const Surface& surface, int degree_u, int degree_v);

/// Removes knots for as long as the surface provably moves by at most `tol` at every parameter.
/// `moved`, if given, gets the bound that was reached.
Surface simplify(const Surface& surface, double tol, double* moved = nullptr);

/// The surface as composite Bézier patches: clamped, with every inner knot repeated as often as its degree.
Surface to_bezier(const Surface& surface);

/// Each patch as an untrimmed Bézier surface of its own, row-major.
std::vector<Surface> bezier_patches(const Surface& surface);

}  // namespace batten
#pragma GCC visibility pop
