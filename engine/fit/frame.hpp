// One curve of a batch, and the map from its coordinates to those of the search.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "batten/fit.hpp"
#include "engine/fit/columns.hpp"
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

/// The search measures from the middle of the curve, in tolerances. Axes on which the curve never moves are left out.
struct Frame {
  int dim = 0;         ///< Of the search: at least 2, and the radius comes last.
  int axis_count = 0;  ///< The user's axes that are kept.
  std::array<int, kernels::max_fit_dim> axes{};
  Point origin{};  ///< By the user's axes.
  double unit = 0;
  bool has_radius = false;
  double rounding = 0;                 ///< How far rounding can move a point of the stored curve.
  double half_diagonal = 0;            ///< Of the samples' box.
  std::optional<Point> start_tangent;  ///< Unit vectors.
  std::optional<Point> end_tangent;

  /// Takes `count` of the user's points to the search's coordinates. They are padded with the first.
  Columns to_search(const double* points, const double* radii, int user_dim, std::size_t count) const;
};

SampleView view_curve(const SampleBatch& batch, std::size_t curve, const FitOptions& options);

/// Throws Failure if the samples cannot be fitted. `options` must hold a tolerance.
Frame choose_frame(const SampleView& samples, const FitOptions& options);

}  // namespace batten::fitting
