// One curve of a batch, and the map from the user's coordinates to the local ones that the fitter works in.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "batten/fit.hpp"
#include "engine/fit/padded_columns.hpp"
#include "engine/geometry/vectors.hpp"
#include "kernels/fit/search.hpp"

namespace batten::engine::fit {

static_assert(std::tuple_size_v<VecN> == kernels::max_fit_dim);

/// The derivatives of a curve that a fit must go on from, of the orders 1 and up, below the degree. Each has its radius
/// after its coordinates. The fit's parameter runs at another speed.
using StartDerivatives = std::array<VecN, kernels::max_fit_degree - 1>;

/// One curve of a batch, where it lies.
struct SampleView {
  int dim = 0;
  std::size_t count = 0;
  const double* points = nullptr;
  const double* params = nullptr;  ///< Null unless the fit is against them.
  const double* radii = nullptr;
  const double* tangents = nullptr;
  const std::uint8_t* pinned = nullptr;  ///< Null if none is.
  bool closed = false;
  Against against = Against::samples;       ///< Never `automatic`.
  std::optional<double> tol;                ///< If set, it takes the place of the options' tolerance.
  const StartDerivatives* start = nullptr;  ///< If set, it takes the place of a tangent there.

  const double* point(std::size_t i) const { return points + i * dim; }
};

/// Local coordinates are measured from the middle of the curve, in tolerances, so that single precision is enough for
/// the search. Axes on which the curve never moves are left out.
struct Frame {
  int dim = 0;         ///< Of the local coordinates: at least 2, and the radius comes last.
  int axis_count = 0;  ///< The user's axes that are kept.
  std::array<int, kernels::max_fit_dim> axes{};
  VecN origin{};  ///< By the user's axes.
  double unit = 0;
  double tolerance = 1;  ///< The user's, in that unit. It is more than 1 only if it is far above the curve's size.
  bool has_radius = false;
  double rounding = 0;                ///< How far rounding can move a point of the stored curve.
  double half_diagonal = 0;           ///< Of the samples' box.
  std::optional<VecN> start_tangent;  ///< Unit vectors.
  std::optional<VecN> end_tangent;

  /// Converts `count` of the user's points to local coordinates. They are padded with the first.
  PaddedColumns to_local(const double* points, const double* radii, int user_dim, std::size_t count) const;
};

/// Knot insertion rounds, even on an axis where the curve never moves. This undoes that.
void keep_constant_axes(const Frame& frame, Curve& curve);

SampleView view_curve(const SampleBatch& batch, std::size_t curve, const FitOptions& options);

/// Throws Failure if the samples cannot be fitted. `options` must hold a tolerance.
Frame choose_frame(const SampleView& samples, const FitOptions& options);

}  // namespace batten::engine::fit
