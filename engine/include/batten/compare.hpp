// How far a scan and a model are from each other.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct CompareOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of the diagonal of the scan's box. With neither, this is 1e-3.
};

/// The distances of one shape from another. Means and shares are by area, by length on curves, and by count in a cloud.
struct Deviation {
  double max = 0;
  double rms = 0;
  double within = 1;                 ///< The share that is within the tolerance. It is 1 only if `max` is.
  std::array<double, 3> farthest{};  ///< The point that has the distance `max`.
};

struct Comparison {
  double tol = 0;
  std::optional<Deviation> scan_to_model;  ///< Absent if the model is curves.
  Deviation model_to_scan;
  Mesh map;  ///< The scan, or points along the model if that is curves.
  /// The distance at each vertex of `map`. It is negative behind a surface, and NaN at a vertex that is not measured.
  std::vector<double> distances;
  std::vector<std::string> warnings;  ///< About what was left out.

  bool is_within() const { return model_to_scan.max <= tol && (!scan_to_model || scan_to_model->max <= tol); }
};

/// Measures a mesh, or a cloud if it has no triangles, against trimmed surfaces, on all cores. Where two flat faces lie
/// against each other, as those of two solids that touch, they are inside the part and do not count.
/// Throws Error if either side has nothing to measure.
Comparison compare(const Mesh& scan, const SurfaceBatch& model, const CompareOptions& options = {});

/// The same for curves in 3D, or in 2D at z = 0.
Comparison compare(const Mesh& scan, const CurveBatch& model, const CompareOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
