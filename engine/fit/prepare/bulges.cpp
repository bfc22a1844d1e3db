#include "engine/fit/prepare/bulges.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::fit {
namespace {

/// How far rounding to local coordinates can have changed a turn, in radians.
double turn_doubt(const Frame& frame, double shortest_step) {
  return 16 * double_epsilon * frame.half_diagonal / shortest_step;
}

/// The square of the distance between a given end tangent and the direction of the chord after `vertex`.
double squared_turn_to(const std::optional<VecN>& tangent, const kernels::PolylineView& line, std::size_t vertex) {
  if (!tangent) return 0;
  VecN chord{};
  for (int d = 0; d < line.dim; ++d)
    chord[d] = line.points[d * line.stride + vertex + 1] - line.points[d * line.stride + vertex];
  const double length = norm(chord.data(), line.dim);
  for (double& x : chord) x /= length;
  return length > 0 ? squared_distance(chord.data(), tangent->data(), line.dim) : 0;
}

/// The long way, for samples with repeats, radii or end tangents: it measures a polyline of the distinct centres.
void bulges_of_distinct(const Polyline& polyline, double* bulges) {
  const SampleView& samples = polyline.samples;
  const std::size_t chords = polyline.last();
  PoolVector<std::uint32_t> starts(chords + 1);  // Of the chords that have a length, and then the last sample.
  std::size_t count = 0;
  for (std::size_t i = 0; i < chords; ++i) {
    const double* const next = samples.point(i + 1 < samples.count ? i + 1 : 0);
    const bool moves = (polyline.steps()[i] > 0 && !polyline.frame.has_radius) ||
                       !std::equal(next, next + samples.dim, samples.point(i));
    starts[count] = static_cast<std::uint32_t>(i);
    count += moves ? 1 : 0;
  }
  starts[count] = static_cast<std::uint32_t>(chords);

  const int dim = polyline.centre_dim();
  PaddedColumns points(dim, count + 1), found(3, count + 1);
  for (int d = 0; d < dim; ++d) {
    for (std::size_t k = 0; k <= count; ++k) points[d][k] = polyline.sample_points[d][starts[k]];
    points.pad(d, count + 1, points[d][count - 1], 0);
  }
  kernels::ChordLengths lengths{{dim, false, samples.closed, count, points[0], points.stride()}, found[0]};
  kernels::measure_chords(lengths);
  kernels::measure_turns(lengths.line, found[0], found[1]);
  if (!samples.closed) {
    found[1][0] = squared_turn_to(polyline.frame.start_tangent, lengths.line, 0);
    found[1][count] = squared_turn_to(polyline.frame.end_tangent, lengths.line, count - 1);
  }
  kernels::measure_bulges({count, found[0], found[1]}, turn_doubt(polyline.frame, lengths.shortest_step), found[2]);
  std::fill_n(bulges, chords, 0.0);
  for (std::size_t k = 0; k < count; ++k) bulges[starts[k]] = found[2][k];
}

}  // namespace

PaddedColumns allowed_bulges(const Polyline& polyline, double shortest_step) {
  const Frame& frame = polyline.frame;
  const std::size_t chords = polyline.last();
  PaddedColumns bulges(1, chords + 1);
  if (polyline.against != Against::samples) {
    std::fill_n(bulges[0], chords, 0.0);
  } else if (shortest_step == 0 || frame.has_radius || frame.start_tangent || frame.end_tangent) {
    bulges_of_distinct(polyline, bulges[0]);
  } else {
    kernels::measure_bulges({chords, polyline.steps(), polyline.squared_turns()}, turn_doubt(frame, shortest_step),
                            bulges[0]);
  }
  bulges.pad(0, chords, 0, 0);
  return bulges;
}

}  // namespace batten::engine::fit
