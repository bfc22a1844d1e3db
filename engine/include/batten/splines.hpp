// B-spline curves and surfaces, alone and in batches.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "batten/samples.hpp"
#include "batten/status.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// The highest degree that batten reads.
inline constexpr int max_degree = 25;

/// A B-spline curve on the domain knots[degree] to knots[size()]. A periodic curve has unclamped knots and repeats its
/// first `degree` control points at the end, as in SciPy.
struct Curve {
  int degree = 0;
  int dim = 0;
  std::vector<double> knots;           ///< size() + degree + 1 values that never decrease.
  std::vector<double> control_points;  ///< [size(), dim], Cartesian: not multiplied by the weights.
  std::vector<double> weights;         ///< [size()] for a rational curve, or empty.
  std::vector<double> radii;           ///< [size()] for a disk B-spline, or empty.
  bool closed = false;

  /// The number of control points.
  std::size_t size() const { return dim > 0 ? control_points.size() / static_cast<std::size_t>(dim) : 0; }
};

/// What a part of a sketched curve is. The numbers are stored in files.
enum class SegmentKind : std::uint8_t {
  line = 0,
  arc = 1,  ///< Of a circle, or all of it.
  spline = 2,
};

/// Curves of one dimension, laid out as in a file. A failed curve keeps its place, with no knots or control points.
struct CurveBatch {
  int dim = 0;
  std::vector<int> degree;                   ///< [C]
  std::vector<double> knots;                 ///< [K]
  std::vector<std::size_t> knot_offsets{0};  ///< [C + 1]
  std::vector<double> control_points;        ///< [M, dim]
  std::vector<std::size_t> offsets{0};       ///< [C + 1]
  std::vector<double> weights;               ///< [M] if some curve is rational (1 on the others), or empty.
  std::vector<double> radii;                 ///< [M] if some curve has radii (0 on the others), or empty.
  std::vector<std::uint8_t> closed;          ///< [C]
  std::vector<std::string> names;            ///< [C], optional.
  std::vector<double> params;                ///< [N], optional: where each curve passes its samples.
  std::vector<std::size_t> param_offsets;    ///< [C + 1] with `params`, or empty.
  Report report;                             ///< `status` has an entry for every curve.
  std::vector<Against> against;              ///< [C], optional: what `fit` measured each curve against.
  int contract = 1;  ///< The version of the contract that `verify` holds these curves to by default. `fit` sets 2.

  std::vector<std::size_t> segment_offsets;  ///< [C + 1] if some curve comes from `sketch`, or empty.
  std::vector<SegmentKind> segment_kinds;    ///< [S]
  std::vector<double> segment_params;  ///< [S, 2]: the interval of its curve's parameter that each segment covers.

  std::size_t size() const { return degree.size(); }

  /// A copy of curve i. Its weights are left out if they are all 1.
  Curve operator[](std::size_t i) const;

  /// Appends a curve with the status `ok`. Throws Error if its dimension differs from the batch's.
  void push_back(const Curve& curve);

  /// Appends the empty place of a curve that failed.
  void push_failure(Status status, std::string reason = {});
};

/// Which side of its trimming loops a surface keeps.
enum class TrimRule : std::uint8_t {
  odd = 0,     ///< Points that an odd number of loops enclose.
  handed = 1,  ///< Points to the left of the loops.
};

/// A closed chain of 2D curves in a surface's parameter space, each starting where the one before it ends.
using TrimLoop = std::vector<Curve>;

/// A tensor-product B-spline surface in 3D.
struct Surface {
  int degree_u = 0;
  int degree_v = 0;
  std::size_t nu = 0;
  std::size_t nv = 0;
  std::vector<double> knots_u;         ///< nu + degree_u + 1 values.
  std::vector<double> knots_v;         ///< nv + degree_v + 1 values.
  std::vector<double> control_points;  ///< [nu, nv, 3], Cartesian.
  std::vector<double> weights;         ///< [nu, nv] for a rational surface, or empty.
  std::vector<TrimLoop> trims;         ///< Empty for a whole surface.
  TrimRule trim_rule = TrimRule::odd;
};

/// Surfaces. A failed one keeps its place, with no knots or control points.
struct SurfaceBatch {
  std::vector<Surface> surfaces;
  std::vector<std::string> names;  ///< Optional.
  Report report;                   ///< `status` has an entry for every surface.

  std::size_t size() const { return surfaces.size(); }

  /// Appends a surface with the status `ok`.
  void push_back(Surface surface);

  /// Appends the empty place of a surface that failed.
  void push_failure(Status status, std::string reason = {});
};

}  // namespace batten
#pragma GCC visibility pop
