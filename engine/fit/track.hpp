// One sampled curve as the search sees it: a polyline without repeated points, in units of its tolerance.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/fit/frame.hpp"

namespace batten::fitting {

/// A vertex stands for a run of samples. A closed track ends on a copy of its first vertex.
struct Track {
  SampleView samples;
  Frame frame;
  Against against = Against::samples;
  int degree = 3;
  Columns sample_points;  ///< In the frame.
  double length = 0;      ///< Of the polyline through all the samples.

  Array<std::uint32_t> first_samples;
  /// How near the curve must pass each vertex, so that its whole run is within the tolerance.
  Array<float> reaches;
  Columns own_points;  ///< Empty while each sample is a vertex.
  Columns step_column;
  /// Against params: those of the vertices, divided by `param_unit`, which is a power of two.
  Array<double> params;
  double param_unit = 1;
  /// Only if vertices were sifted out: for each sample, how far along the chord from its vertex it lies.
  Array<float> shares;
  std::size_t grain = 0;  ///< See find_grain.

  std::size_t last() const { return first_samples.size() - 1; }
  const Columns& points() const { return own_points.empty() ? sample_points : own_points; }
  const double* steps() const { return step_column[0]; }

  /// True if the curve passes its first sample again, at the end of its domain.
  bool returns() const { return samples.closed && against != Against::params; }

  kernels::Polyline polyline() const {
    return {frame.dim, frame.has_radius, samples.closed, last(), points()[0], points().stride()};
  }

  Point point(std::size_t vertex) const {
    Point result{};
    for (int d = 0; d < frame.dim; ++d) result[d] = points()[d][vertex];
    return result;
  }

  kernels::SearchShape shape() const {
    return {degree, frame.dim, frame.has_radius, against == Against::polyline, against == Against::params};
  }

  /// The sample that a vertex stands exactly on.
  std::size_t anchor(std::size_t vertex) const {
    if (vertex < last()) return first_samples[vertex];
    return samples.closed ? 0 : samples.count - 1;
  }
};

/// Fills a new track. Throws Failure if the curve cannot be fitted. `options` must hold a tolerance.
void lay_track(Track& track, const SampleView& samples, const FitOptions& options);

/// Ends the track after `count` vertices, which were moved to the front of `first_samples` and `reaches`, and brings
/// the rest up to date.
void keep_vertices(Track& track, std::size_t count);

}  // namespace batten::fitting
