// The form in which the stages of cleaning see one curve.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "batten/samples.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::clean {

using Index = std::ptrdiff_t;

/// Points in order. If the series is closed, its accessors take indices up to one lap before and after it.
struct Series {
  int dim = 0;
  bool closed = false;
  Index size = 0;
  std::vector<double> points;        ///< [size, dim]
  std::vector<double> params;        ///< [size], or empty if the parameter is arc length.
  double period = 0;                 ///< Of the parameters, if the series is closed.
  std::vector<double> precisions;    ///< [size]: the curve's noise over the point's, squared. Empty if all are 1.
  std::vector<std::uint8_t> pinned;  ///< [size], or empty.

  Index wrap(Index i) const { return i < 0 ? i + size : (i >= size ? i - size : i); }
  bool has(Index i) const { return closed || (i >= 0 && i < size); }
  bool has_params() const { return !params.empty(); }
  const double* point(Index i) const { return points.data() + wrap(i) * dim; }
  double param(Index i) const { return params[wrap(i)] + (i < 0 ? -period : (i >= size ? period : 0)); }
  double precision(Index i) const { return precisions.empty() ? 1 : precisions[wrap(i)]; }
  bool is_pinned(Index i) const { return !pinned.empty() && pinned[wrap(i)] != 0; }
};

/// A curve's samples as a series: without those of weight 0, with repeats merged, and in coordinates near 1. Axes along
/// which the curve does not vary are left out, so they come through exactly.
struct LoadedCurve {
  static constexpr std::uint32_t dropped = std::numeric_limits<std::uint32_t>::max();

  Series series;
  std::vector<std::uint32_t> places;  ///< For each sample, its index in the series, or `dropped`.
  std::array<int, max_dimensions> axes{};
  VecN origin{};
  double unit = 1;              ///< The length of 1 in the series, in the user's units. It is a power of two.
  double diagonal = 0;          ///< Of the bounding box, in the series' units, like the next.
  double rounding = 0;          ///< Of the largest coordinate.
  bool has_bad_params = false;  ///< There are parameters, but they decrease, are constant, or are not finite.

  /// Takes the points that are marked out of the series.
  void drop(const std::vector<std::uint8_t>& marked);
};

/// A curve of one dimension with no parameters gets its indices for them. Throws Failure if the samples are not valid.
LoadedCurve load_curve(const SampleBatch& samples, std::size_t curve, bool closed);

}  // namespace batten::engine::clean
