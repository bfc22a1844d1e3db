// Sampled curves as lines and circular arcs, with splines where they are neither.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "batten/fit.hpp"
#include "batten/toolkit.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct SketchOptions {
  std::optional<double> tol;             ///< In the units of the points.
  std::optional<double> rel_tol;         ///< A share of each curve's bounding-box diagonal. With neither, this is 1e-3.
  Against against = Against::automatic;  ///< Not `params`.
  /// If set, the samples go through `clean` first, which keeps their corners, and the contract holds against the
  /// cleaned ones. The default tolerance is then twice each curve's noise.
  std::optional<Noise> noise;
  Closed closed = Closed::automatic;
  bool splines = true;  ///< Without them, every segment is a line or an arc.
};

/// Splits each 2D or 3D curve into few segments that keep the tolerance, and stores it as one exact rational B-spline.
/// The measures "lines", "arcs", "circles" and "splines" count the segments, and "max_error" and "max_bulge" are as for
/// `fit`.
CurveBatch sketch(const SampleBatch& samples, const SketchOptions& options = {});

/// One segment of a sketched curve. The points of a 2D curve have z = 0.
struct SketchSegment {
  SegmentKind kind = SegmentKind::spline;
  Interval params;
  std::array<double, 3> start{};
  std::array<double, 3> end{};
  // The rest is 0, except for an arc. It runs anticlockwise round its normal, which is a unit vector.
  std::array<double, 3> centre{};
  std::array<double, 3> normal{};
  double radius = 0;
  double sweep = 0;  ///< In radians. It is exactly 2 pi for a whole circle.
};

/// The segments of one curve, measured on its control points. There are none unless it comes from `sketch`.
/// Throws Error if the segments do not cover the curve, or one is not what its kind says.
std::vector<SketchSegment> segments(const CurveBatch& curves, std::size_t index);

}  // namespace batten
#pragma GCC visibility pop
