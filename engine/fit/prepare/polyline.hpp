// The first stage of a fit: from samples to a polyline without repeated points, in units of the tolerance.
//
// Samples that almost coincide are merged into one vertex, and decimate.hpp drops those that lie almost on a chord. A
// vertex then stands for a run of samples, and its allowed error shrinks to make up for that. The shrinking is a
// heuristic: the certificate checks every original sample. The search never sees noise as such, so noise above the
// tolerance is fitted as shape.
#pragma once

#include <cstddef>
#include <cstdint>

#include <span>
#include "engine/fit/prepare/frame.hpp"

namespace batten::engine::fit {

/// A closed polyline ends on a copy of its first vertex.
struct Polyline {
  SampleView samples;
  Frame frame;
  Against against = Against::samples;
  int degree = 3;
  PaddedColumns sample_points;  ///< In local coordinates.
  double length = 0;            ///< Of the polyline through all the samples.
  PaddedColumns bulges;         ///< See allowed_bulges.

  PoolVector<std::uint32_t> first_samples;  ///< Of the run that each vertex stands for.
  /// How near the curve must pass each vertex, so that its whole run is within the tolerance.
  PoolVector<float> allowed_errors;
  /// How near it must stay to the chord after each vertex. Empty until `set_allowed_strays`.
  PoolVector<float> allowed_strays;
  PaddedColumns vertex_points;  ///< Empty while each sample is a vertex.
  PaddedColumns step_column;    ///< The length of the chord after each vertex.
  /// Against params: those of the vertices, divided by `param_unit`, which is a power of two.
  PoolVector<double> params;
  double param_unit = 1;
  /// Only after decimation: for each sample, how far along the chord from its vertex it lies.
  PoolVector<float> chord_fractions;
  std::size_t rows_per_span = 0;  ///< See guess_rows_per_span.

  std::size_t last() const { return first_samples.size() - 1; }
  int centre_dim() const { return frame.dim - (frame.has_radius ? 1 : 0); }
  const PaddedColumns& points() const { return vertex_points.empty() ? sample_points : vertex_points; }
  const double* steps() const { return step_column[0]; }

  /// True if the curve passes its first sample again, at the end of its domain.
  bool returns() const { return samples.closed && against != Against::params; }

  kernels::PolylineView view() const {
    return {frame.dim, frame.has_radius, samples.closed, last(), points()[0], points().stride()};
  }

  VecN point(std::size_t vertex) const {
    VecN result{};
    for (int d = 0; d < frame.dim; ++d) result[d] = points()[d][vertex];
    return result;
  }

  kernels::SearchShape shape() const {
    return {degree, frame.dim, frame.has_radius, against == Against::polyline, against == Against::params};
  }

  /// The sample that a vertex stands exactly on.
  std::size_t sample_of(std::size_t vertex) const {
    if (vertex < last()) return first_samples[vertex];
    return samples.closed ? 0 : samples.count - 1;
  }
};

/// Samples nearer to each other than this many tolerances are one vertex.
inline constexpr double usual_merge_distance = 0.02;

/// Fills a new polyline. Throws Failure if the curve cannot be fitted. `options` must hold a tolerance.
void make_polyline(Polyline& polyline, const SampleView& samples, const FitOptions& options,
                   double merge_distance = usual_merge_distance);

/// Ends the polyline after `count` vertices, which were moved to the front of `first_samples` and `allowed_errors`, and
/// brings the rest up to date.
void keep_vertices(Polyline& polyline, std::size_t count);

/// Fills `allowed_strays`, once the vertices are final.
void set_allowed_strays(Polyline& polyline);

/// Scales down what is allowed on the chord after each of `samples`, which are in order, and at its two ends.
void tighten(Polyline& polyline, std::span<const std::size_t> samples, float factor);

}  // namespace batten::engine::fit
