// Smooth joins by extension.
#pragma once

#include <optional>

#include "batten/surface_toolkit.hpp"

#pragma GCC visibility push(default)
namespace batten {

enum class BlendMethod {
  fair,  ///< The least variation of curvature, on a few more spans.
  liu,   ///< Liu, Qiu and Liang (2009), who add continuity + 1 control points.
};

enum class BlendEnds {
  given,    ///< From the end of the first to the start of the second.
  nearest,  ///< Between the two ends or edges that are nearest. The first keeps its direction.
};

/// What a blend of curves returns.
enum class BlendKeep {
  first,   ///< The first, extended.
  second,  ///< The second, as `setback` has shortened it.
  both,    ///< The two as one curve.
};

struct BlendOptions {
  int continuity = 2;  ///< 1, 2 or 3, for G1, G2 or G3.
  /// At the seam, derivative k of the result is beta^k times that of the second. It implies the method `liu`,
  /// which by default takes the value that minimises the bending energy.
  std::optional<double> beta;
  Direction edge = Direction::u;      ///< For surfaces: the parameter along which the first is extended.
  std::optional<BlendMethod> method;  ///< By default `fair`, unless `beta` is set.
  BlendEnds ends = BlendEnds::given;
  /// For curves that meet or cross: both are first cut back from there by this arc length.
  std::optional<double> setback;
  BlendKeep keep = BlendKeep::first;
};

/// Extends each curve of `first` from its end to the start of its partner in `second`. The result keeps the shape and
/// the parameters of the first, in a degree of at least continuity + 1.
///
/// The measures are "beta", "energy" (the integral of |C''|^2 over the new spans), and what is left at the seam:
/// "tangent_jump" in radians, and "curvature_jump" as the length of the difference of the curvature vectors.
/// 2D curves that are paired with 3D ones lie in z = 0. Throws Error if the sizes, or other dimensions, differ.
CurveBatch blend(const CurveBatch& first, const CurveBatch& second, const BlendOptions& options = {});

/// The same for surfaces, from the edge where `options.edge` ends on the first to the edge where it starts on the
/// second. Along that edge the result has the knots of both, and the higher degree. The second may run either way
/// there.
///
/// "energy" is the mean over the lines of the net. "tangent_jump" is the largest angle between the normals along the
/// seam, and "curvature_jump" the largest difference in mean curvature.
SurfaceBatch blend(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
