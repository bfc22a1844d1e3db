// The interface of the adaptive smoother, which takes one open run of noisy points in each lane.
//
// The data are a table, as in the knot search: row i holds point i of every lane. Lengths are in units of the noise,
// and the parameter is in units of the lane's mean step.
#pragma once

#include "kernels/isa.hpp"

namespace batten::kernels {

inline constexpr int max_smoother_dim = 8;
inline constexpr int max_smoother_lanes = 8;

/// The precision of a point that the curve must pass through. Any other point has less.
inline constexpr double pinned_precision = 1e8;

/// The columns of the table. Each is one vector wide. Past a lane's end, the inputs must be 0.
enum SmootherColumn : int {
  smoother_step,       ///< In: the parameter's step from the row before. 0 in the first row.
  smoother_precision,  ///< In: 1 / variance of the point. Above 0.
  /// Out: the point's squared distance from the curve that the other points give, over the variance of that distance.
  smoother_outlier_score,
  smoother_first_step,  ///< The step as it was given.
  smoother_weight,      ///< The precision, less for a point that seems to be an outlier.
  smoother_intensity,   ///< The variance that the acceleration gains for each unit of the step before the row.
  smoother_covariance,  ///< Five columns: the filter's covariance, without the acceleration's own variance.
  smoother_jerk = smoother_covariance + 5,  ///< The squared jerk over the step before the row.
  smoother_freedom,                         ///< The degrees of freedom that the curve spends on that step.
  smoother_scratch,                         ///< Two columns.
  smoother_point = smoother_scratch + 2,    ///< In: `dim` columns. The groups below follow, with `dim` columns each.
};

/// Out: the smoothed point, and the curve's velocity there.
[[gnu::always_inline]] constexpr int smoother_position(int dim) { return smoother_point + dim; }
[[gnu::always_inline]] constexpr int smoother_velocity(int dim) { return smoother_point + 2 * dim; }
[[gnu::always_inline]] constexpr int smoother_innovation(int dim) { return smoother_point + 3 * dim; }
[[gnu::always_inline]] constexpr int smoother_columns(int dim) { return smoother_point + 4 * dim; }

struct SmootherSchedule {
  int passes;
  /// Scales each estimate of the intensity. Below 1 the curve is stiffer than the likelihood asks, and so fairer.
  double intensity_scale;
};

struct SmootherLanes {
  SmootherSchedule schedule;
  int dim;
  int rows;       ///< Of the longest lane.
  double* table;  ///< [rows, smoother_columns, lanes]
  /// The length of the mean step, if the parameter is arc length and is to be corrected. 0 if the steps are given.
  double speed[max_smoother_lanes];
  /// In how many directions the noise moves a point off the curve. At least 1.
  double directions[max_smoother_lanes];
};

/// A lane's result depends on that lane, the schedule and the dimension alone.
BATTEN_KERNEL(void, smooth_lanes, SmootherLanes&);

}  // namespace batten::kernels
