#include "engine/clean/smooth.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "engine/clean/outliers.hpp"
#include "engine/core/aligned.hpp"

namespace batten::engine::clean {
namespace {

/// With its overlap, a window of this many rows keeps the table of a 2D curve near the size of a second-level cache.
constexpr Index most_window_rows = 900;
/// Neighbouring windows share this many rows, which is several times the stiffest smoother's bandwidth.
constexpr Index overlap_rows = 128;
/// Fewer points than this lie on a parabola, which the smoother leaves as it is.
constexpr Index fewest_to_smooth = 4;
/// The first parameters are measured along chords at least this many sigmas long, whose directions noise hardly turns.
constexpr double chord_sigmas = 5;

/// No point is moved further than this many sigmas, even if the noise that was given is wrong or the smoother
/// overflows.
constexpr double most_move_sigmas = 10;

struct Window {
  const Stretch* stretch;
  Index first;
  Index rows;
  Index fade_in;  ///< The rows that it shares with the window before, and with the one after.
  Index fade_out;

  /// The share of the result at a row that comes from this window. The two in an overlap add up to 1.
  double share(Index row) const {
    const auto ease = [](Index k, Index count) {
      const double x = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
      return x * x * x * (10 + x * (6 * x - 15));
    };
    return row < fade_in ? ease(row, fade_in) : (row >= rows - fade_out ? ease(rows - 1 - row, fade_out) : 1);
  }
};

void add_windows(const Stretch& stretch, std::vector<Window>& windows) {
  const Index size = stretch.end - stretch.first, count = (size + most_window_rows - 1) / most_window_rows;
  const Index half = std::min(overlap_rows, size) / 2;
  for (Index k = 0; k < count; ++k) {
    const Index before = k > 0 || stretch.closed ? half : 0, after = k + 1 < count || stretch.closed ? half : 0;
    const Index first = k * size / count - before, end = (k + 1) * size / count + after;
    windows.push_back({&stretch, stretch.first + first, end - first, 2 * before, 2 * after});
  }
}

/// One lane of the kernel's table.
struct Lane {
  double* first;
  Index row_stride;
  Index column_stride;

  double& operator()(Index row, int column) const { return first[row * row_stride + column * column_stride]; }
};

/// A window's part of the series, unrolled across the seam so that the loops below need no wrapping.
struct Rows {
  std::vector<double> points, precisions, steps;
  std::vector<std::uint8_t> pinned;

  void load(const Window& window) {
    const Series& series = *window.stretch->series;
    const auto gather = [&](const auto& column, auto& rows, Index width, int otherwise) {
      if (column.empty()) return rows.assign(window.rows, otherwise);
      rows.clear();
      for (Index row = 0, count = 0; row < window.rows; row += count) {
        const Index i = series.wrap(window.first + row);
        count = std::min(window.rows - row, series.size - i);
        rows.insert(rows.end(), column.begin() + i * width, column.begin() + (i + count) * width);
      }
    };
    gather(series.points, points, series.dim, 0);
    gather(series.precisions, precisions, 1, 1);
    gather(series.pinned, pinned, 1, 0);
    steps.assign(window.rows, 0);
  }
};

/// What is kept from one group of windows to the next, to spare the allocations.
struct Workspace {
  AlignedBuffer<double> table;
  std::array<Rows, kernels::max_smoother_lanes> lanes;
};

/// The steps by arc length, in sigmas. Each point is projected on a chord that is long beside the noise.
template <class Dim>
void measure_steps(Rows& rows, double sigma, Dim dim) {
  const double least = std::pow(chord_sigmas * sigma, 2), per_sigma = 1 / sigma;
  const double *const points = rows.points.data(), *const precisions = rows.precisions.data();
  const Index last = std::ssize(rows.steps) - 1;
  for (Index start = 0, end = 0; start < last; start = end) {
    const double* const from = points + start * dim;
    double squared_chord = 0;
    do {
      squared_chord = squared_distance(from, points + ++end * dim, dim);
    } while (end < last && rows.pinned[end] == 0 &&
             !(squared_chord * std::min(precisions[start], precisions[end]) >= least));
    const double* const to = points + end * dim;
    const double length = std::sqrt(squared_chord);
    double reached = 0;
    for (Index row = start + 1; row < end; ++row) {
      double along = 0;
      for (int d = 0; d < dim; ++d) along += (points[row * dim + d] - from[d]) * (to[d] - from[d]);
      along = std::max(reached, std::min(along / (length + 1e-300), length));
      rows.steps[row] = (along - reached) * per_sigma;
      reached = along;
    }
    rows.steps[end] = (length - reached) * per_sigma;
  }
}

/// Fills a lane of `table_rows` rows, and returns its speed as the kernel wants it.
template <class Dim>
double pack(const Window& window, Rows& rows, Lane lane, Index table_rows, Dim dim) {
  const Series& series = *window.stretch->series;
  const NoiseEstimate& noise = *window.stretch->noise;
  rows.load(window);
  if (series.has_params()) {
    for (Index row = 1; row < window.rows; ++row) {
      rows.steps[row] = series.param(window.first + row) - series.param(window.first + row - 1);
    }
  } else {
    measure_steps(rows, noise.sigma, dim);
  }
  const double length = std::accumulate(rows.steps.begin(), rows.steps.end(), 0.0);
  const double mean_step = length > 0 ? length / static_cast<double>(window.rows - 1) : 1;
  const double per_step = 1 / mean_step, per_sigma = 1 / noise.sigma, independence = 1.0 / noise.correlation;
  const VecN origin = to_vec(rows.points.data(), dim);
  for (Index row = 0; row < window.rows; ++row) {
    lane(row, kernels::smoother_step) = rows.steps[row] * per_step;
    lane(row, kernels::smoother_precision) =
        rows.pinned[row] != 0 ? kernels::pinned_precision
                              : std::min(rows.precisions[row] * independence, kernels::pinned_precision / 2);
    for (int d = 0; d < dim; ++d)
      lane(row, kernels::smoother_point + d) = (rows.points[row * dim + d] - origin[d]) * per_sigma;
  }
  for (Index row = window.rows; row < table_rows; ++row) {
    lane(row, kernels::smoother_step) = lane(row, kernels::smoother_precision) = 0;
    for (int d = 0; d < dim; ++d) lane(row, kernels::smoother_point + d) = 0;
  }
  return series.has_params() ? 0 : mean_step;
}

template <class Dim>
void unpack(const Window window, const Rows& rows, Lane lane, Dim dim) {
  const Series& series = *window.stretch->series;
  const NoiseEstimate noise = *window.stretch->noise;
  Smoothed& result = *window.stretch->result;
  const double limit = outlier_score_limit(noise.directions);
  const double least_miss = std::pow(least_outlier_step_share * noise.usual_step / noise.sigma, 2);
  const double *const points = rows.points.data(), *const precisions = rows.precisions.data();
  double* const smoothed = result.points.data();
  const Index size = series.size;
  for (Index row = 0, i = series.wrap(window.first); row < window.rows; ++row, i = i + 1 < size ? i + 1 : 0) {
    VecN move;
    double squared_miss = 0;
    for (int d = 0; d < dim; ++d) {
      move[d] = lane(row, kernels::smoother_position(dim) + d) - lane(row, kernels::smoother_point + d);
      squared_miss += move[d] * move[d];
    }
    const double squared_sigmas = squared_miss * std::min(precisions[row], 1.0), share = window.share(row);
    const bool is_too_far = !(squared_sigmas <= most_move_sigmas * most_move_sigmas);
    const double scale = noise.sigma * (is_too_far ? most_move_sigmas / std::sqrt(squared_sigmas) : 1);
    for (int d = 0; d < dim; ++d)
      smoothed[i * dim + d] += share * (points[row * dim + d] + (scale > 0 ? scale * move[d] : 0));
    if (lane(row, kernels::smoother_outlier_score) > limit && squared_miss > least_miss && share >= 0.5 &&
        2 * lane(row, kernels::smoother_weight) < lane(row, kernels::smoother_precision)) {
      result.outliers[i] = 1;
    }
  }
}

/// The windows have one dimension, and the longest comes first.
void smooth_windows(std::span<const Window> windows, const kernels::SmootherSchedule& schedule, Workspace& work) {
  const int lanes = kernels::double_lanes(), dim = windows[0].stretch->series->dim;
  const Index rows = windows[0].rows, row_stride = Index(kernels::smoother_columns(dim)) * lanes;
  kernels::SmootherLanes in{schedule, dim, static_cast<int>(rows), work.table.reserve(rows * row_stride), {}, {}};
  with_dim(dim, [&](auto fixed_dim) {
    for (int k = 0; k < lanes; ++k) {
      // Spare lanes repeat the last window.
      const Window& window = windows[std::min<std::size_t>(k, windows.size() - 1)];
      in.speed[k] = pack(window, work.lanes[k], {in.table + k, row_stride, lanes}, rows, fixed_dim);
      in.directions[k] = window.stretch->noise->directions;
    }
    kernels::smooth_lanes(in);
    for (std::size_t k = 0; k < windows.size(); ++k)
      unpack(windows[k], work.lanes[k], {in.table + k, row_stride, lanes}, fixed_dim);
  });
}

}  // namespace

void smooth_stretches(std::span<const Stretch> stretches, const kernels::SmootherSchedule& schedule) {
  std::vector<Window> windows;
  for (const Stretch& stretch : stretches) {
    const Series& series = *stretch.series;
    const bool is_short = stretch.end - stretch.first < fewest_to_smooth;
    const auto reset = [&](Index first, Index end) {
      const auto points = stretch.result->points.begin() + first * series.dim;
      const Index values = (end - first) * series.dim;
      std::fill_n(points, values, 0.0);
      if (is_short) std::copy_n(series.point(first), values, points);
      std::fill_n(stretch.result->outliers.begin() + first, end - first, 0);
    };
    reset(stretch.first, std::min(stretch.end, series.size));
    reset(0, std::max<Index>(stretch.end - series.size, 0));
    if (!is_short) add_windows(stretch, windows);
  }
  // At most two windows add to a point, so their order does not change its bits.
  const auto dim_of = [](const Window& window) { return window.stretch->series->dim; };
  std::ranges::sort(windows, {}, [&](const Window& window) { return std::tuple(dim_of(window), -window.rows); });
  Workspace work;
  for (auto first = windows.begin(); first != windows.end();) {
    const auto most = first + std::min<Index>(kernels::double_lanes(), windows.end() - first);
    const auto end = std::find_if(first, most, [&](const Window& window) { return dim_of(window) != dim_of(*first); });
    smooth_windows({first, end}, schedule, work);
    first = end;
  }
}

}  // namespace batten::engine::clean
