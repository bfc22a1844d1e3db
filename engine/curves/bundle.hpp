// A bundle is one curve, or all the lines of a surface's net, as a lifted curve whose control points are groups of
// Columns.
//
// Its geometry is that of one curve through all the lines' points at once, with the root mean square of their lengths.
// What is built from that treats every line alike, so a surface of revolution stays one.
#pragma once

#include <span>
#include <vector>

#include "batten/toolkit.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {

/// A bundle at one parameter. Its arrays are reused from call to call.
class BundlePoint {
 public:
  /// Takes at least two derivatives, and those up to `order`.
  void measure(const Curve& lines, Columns columns, double t, int order);

  /// Derivative k as it is stored, with all its columns.
  std::span<const double> lifted(int k) const { return std::span(lifted_).subspan(k * width_, width_); }

  /// Derivative k of the lines' points, as [lines, dim].
  std::span<const double> cartesian(int k) const {
    return std::span(cartesian_.empty() ? lifted_ : cartesian_).subspan(k * size(), size());
  }

  std::size_t size() const { return lines * columns.dim; }
  double inner(std::span<const double> a, std::span<const double> b) const {
    return dot(a.data(), b.data(), a.size()) / double(lines);
  }
  double length(std::span<const double> a) const { return std::sqrt(inner(a, a)); }

  /// Derivative k of a line's weight.
  double weight(std::size_t line, int k = 0) const {
    return columns.weight ? lifted(k)[(line + 1) * columns.width() - 1] : k == 0 ? 1 : 0;
  }

  /// The longest step of the parameter over which the derivatives from the second up to `order` change the direction,
  /// the speed, a weight or a radius but little. `kept_bend` is a curvature vector that does not count as a change.
  double tame_step(int order, std::span<const double> kept_bend) const;

  Columns columns;
  std::size_t lines = 0;
  double speed = 0;
  double acceleration = 0;      ///< Along the tangent.
  std::vector<double> tangent;  ///< Of unit length, unless the speed is 0.
  std::vector<double> bend;     ///< The curvature vector.

 private:
  void differentiate_end(const Curve& lines, std::size_t rows);
  void differentiate(const Curve& lines, double t, std::size_t rows);

  std::size_t width_ = 0;
  std::vector<double> lifted_;
  std::vector<double> cartesian_;  ///< Empty if it would be the same.
};

/// The lines' points at a parameter, as [lines, dim].
void bundle_position(const Curve& lines, Columns columns, double t, double* points);

/// Spans that start short, to let a wild end fade, grow by this factor. A higher degree spreads each control point over
/// more spans, so those must grow more slowly.
inline double span_growth(int degree) { return degree <= 3 ? 2 : 1 + 3.0 / degree; }

/// The first of them is at least this share of them all.
inline constexpr double least_span_share = 1e-9;

/// Throws Failure unless there are new knots, and rounding leaves each clear of the one before.
void expect_distinct_knots(double joint, std::span<const double> knots, double roundings = 64);

/// True if the weights are positive and the radii are not negative, from control point `first` on.
bool has_sound_scalars(const Curve& lines, Columns columns, std::size_t first);

/// Gives a clamped curve new spans that end at `knots`, which ascend from beyond its end. Its own part keeps its shape.
/// The control points that this adds, one for each span, are 0.
void add_spans(Curve& lines, std::span<const double> knots);

}  // namespace batten
