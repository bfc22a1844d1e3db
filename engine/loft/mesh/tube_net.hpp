// A bicubic surface whose z depends on v alone, and rises with it. So its curves of constant v are plane sections, and
// it crosses itself only if one of them does.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "batten/surface_toolkit.hpp"
#include "engine/loft/mesh/net_equations.hpp"
#include "engine/loft/section_curve.hpp"

namespace batten::engine::loft {

/// The Bézier points of one patch, as [4, 4] with v running fastest.
using BezierPatch = std::array<Vec3, 16>;

class TubeNet {
 public:
  /// All control points start at `centre`.
  TubeNet(SharedKnots along, Vec3 centre);

  const Surface& surface() const { return surface_; }
  const SharedKnots& along() const { return along_; }
  const SharedKnots& across() const { return across_; }
  Vec3 point(std::size_t column, std::size_t row) const {
    return Vec3::at(&surface_.control_points[3 * (column * surface_.nv + row)]);
  }

  /// The curve that has these shares of the four rows from `first` on.
  std::vector<SpanCubic> curve(std::size_t first, const SharedKnots::Shares& shares) const;
  BezierPatch patch(std::size_t span_u, std::size_t span_v) const;

  struct Point {
    SharedKnots::Place u, v;
    Vec3 point, du, dv;
  };
  /// The point that is nearest to `target`, downhill from (u, v).
  Point foot(Vec3 target, double u, double v) const;

  NetEquations equations() const { return {surface_.nu, surface_.nv, along_.closed()}; }
  /// Applies what NetEquations::solve returns.
  void move(std::span<const double> moves);
  void set_heights(std::span<const double> heights);

  /// Halves these spans. The shape stays as it is.
  void split(Direction direction, std::span<const std::size_t> spans);

 private:
  Point at(SharedKnots::Place u, SharedKnots::Place v) const;

  SharedKnots along_;
  SharedKnots across_;
  Surface surface_;
};

/// The mean of the three knots that belong to each control point (its Greville abscissa).
std::vector<double> control_params(const SharedKnots& knots);

}  // namespace batten::engine::loft
