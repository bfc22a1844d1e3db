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
#include <vector>

#include "engine/fit/prepare/frame.hpp"
#include "engine/fit/prepare/thinning.hpp"

namespace batten::engine::fit {

/// A point that the curve must pass through exactly, at the parameter of a sample.
struct Pin {
  std::size_t sample;
  VecN point;     ///< In local coordinates.
  bool is_given;  ///< It is a pinned sample, and not the middle of several that share a parameter.
};

/// The allowed error of a pin's vertex, in the search.
inline constexpr float pin_allowance = 0.05F;
/// Samples within this many tolerances of a pin count as its repeats. No curve could be steered between them.
inline constexpr double pin_precision = 5e-8;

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
  /// How near it must stay to the chord after each vertex. Empty until `set_limits`.
  PoolVector<float> allowed_strays;
  PaddedColumns vertex_points;  ///< Empty while each sample is a vertex.
  PaddedColumns chords;         ///< `steps` and `squared_turns`.
  double sharpest_turn = 0;     ///< The largest of `squared_turns`.
  /// Against params: those of the vertices, divided by `param_unit`, which is a power of two.
  PoolVector<double> params;
  double param_unit = 1;
  /// Only after decimation: for each sample, how far along the chord from its vertex it lies.
  PoolVector<float> chord_fractions;  // Padded.
  std::vector<Pin> pins;              ///< In order.
  bool has_moved_vertices = false;    ///< Some vertex lies between its samples, and not on one.
  std::size_t rows_per_span = 0;      ///< See guess_rows_per_span.
  Thinning thinning;                  ///< Empty unless rows may skip vertices.

  std::size_t last() const { return first_samples.size() - 1; }
  int centre_dim() const { return frame.dim - (frame.has_radius ? 1 : 0); }
  const PaddedColumns& points() const { return vertex_points.empty() ? sample_points : vertex_points; }
  /// The length of the chord after each vertex, and the turn at each as kernels::measure_turns gives it.
  const double* steps() const { return chords[0]; }
  const double* squared_turns() const { return chords[1]; }

  /// True if the curve passes its first sample again, at the end of its domain.
  bool returns() const { return samples.closed && against != Against::params; }

  kernels::PolylineView view() const {
    return {frame.dim, frame.has_radius, samples.closed, last(), points()[0], points().stride()};
  }

  VecN sample_point(std::size_t sample) const {
    VecN result{};
    for (int d = 0; d < frame.dim; ++d) result[d] = sample_points[d][sample];
    return result;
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

/// Measures the chords again after the vertices have changed.
kernels::ChordLengths measure_steps(Polyline& polyline);

/// The parameter of a sample, or with `samples.count` that of a closed curve's return to its start.
double param_of(const SampleView& samples, std::size_t i);

/// Fills `allowed_strays` and `pins`, once the vertices are final.
void set_limits(Polyline& polyline);

/// Scales down what is allowed on the chord after each of `samples`, which are in order, and at its two ends.
/// Returns the least allowed stray among those chords.
float tighten(Polyline& polyline, std::span<const std::size_t> samples, float factor);

}  // namespace batten::engine::fit
