// One sampled curve as the search sees it: checked, without repeated points, and in units of its tolerance.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "batten/fit.hpp"
#include "kernels/fit/search.hpp"

namespace batten::fitting {

using Point = std::array<double, kernels::max_fit_dim>;

/// One curve of a batch, where it lies.
struct SampleView {
  int dim = 0;
  std::size_t count = 0;
  const double* points = nullptr;
  const double* params = nullptr;  ///< Null unless the fit is against them.
  const double* radii = nullptr;
  const double* tangents = nullptr;
  bool closed = false;

  const double* point(std::size_t i) const { return points + i * dim; }
};

/// Maps the user's coordinates to the search's. Axes on which the curve never moves are left out.
struct Frame {
  int dim = 0;         ///< Of the search: at least 2, and the radius comes last.
  int axis_count = 0;  ///< The user's axes that are kept.
  std::array<int, max_dimensions> axes{};
  Point origin{};  ///< By the user's axes.
  double unit = 0;
  double per_unit = 0;
  bool has_radius = false;

  void to_search(const double* point, const double* radius, double* result) const {
    for (int d = 0; d < axis_count; ++d) result[d] = (point[axes[d]] - origin[axes[d]]) * per_unit;
    if (axis_count == 1) result[1] = 0;
    if (has_radius) result[dim - 1] = *radius * per_unit;
  }
};

/// A run of samples that are one point for the search.
struct Vertex {
  double chord = 0;  ///< The distance to the next vertex.
  float reach = 0;   ///< How near the curve must pass, so that the whole run is within the tolerance.
  std::uint32_t first_sample = 0;
};

struct Track {
  SampleView samples;
  Frame frame;
  Against against = Against::samples;
  int degree = 3;
  double rounding = 0;  ///< How far rounding can move a point of the stored curve.
  double length = 0;    ///< Of the polyline.
  /// A closed track ends on a copy of its first vertex.
  std::vector<Vertex> vertices;
  std::vector<double> points;  ///< [vertices, frame.dim]
  /// Against params: those of the vertices, divided by `param_unit`, which is a power of two.
  std::vector<double> params;
  double param_unit = 1;
  std::optional<Point> start_tangent;  ///< Unit vectors.
  std::optional<Point> end_tangent;

  const double* point(std::size_t vertex) const { return points.data() + vertex * frame.dim; }
  std::size_t last() const { return vertices.size() - 1; }

  /// The sample that a vertex stands exactly on.
  std::size_t anchor(std::size_t vertex) const {
    if (vertex < last()) return vertices[vertex].first_sample;
    return samples.closed ? 0 : samples.count - 1;
  }
};

SampleView view_curve(const SampleBatch& batch, std::size_t curve, const FitOptions& options);

/// Throws Failure if the curve cannot be fitted. `options` must hold a tolerance.
Track make_track(const SampleView& samples, const FitOptions& options);

}  // namespace batten::fitting
