#include "engine/fit/prepare/bulges.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::fit {
namespace {

/// A lower bound on the angle between two vectors, each of which may be off by `rounding`.
double least_turn(const VecN& a, const VecN& b, int dim, double rounding) {
  const double length_a = norm(a.data(), dim), length_b = norm(b.data(), dim);
  const double turn = std::atan2(std::sqrt(squared_wedge(a.data(), b.data(), dim)), dot(a.data(), b.data(), dim));
  return length_a > 0 && length_b > 0 ? std::max(turn - 2 * rounding * (1 / length_a + 1 / length_b), 0.0) : 0;
}

/// Fills `bulges` for a polyline of `chords` chords without a repeated point.
void bulges_of_distinct(const Polyline& polyline, const PaddedColumns& points, std::size_t chords, double* bulges) {
  const Frame& frame = polyline.frame;
  const int dim = polyline.centre_dim();
  const double rounding = 4 * double_epsilon * frame.half_diagonal;
  VecN first{}, last{};
  for (int d = 0; d < dim; ++d) {
    first[d] = points[d][1] - points[d][0];
    last[d] = points[d][chords] - points[d][chords - 1];
  }
  const auto turn_to = [&](const std::optional<VecN>& tangent, const VecN& chord) {
    return tangent ? least_turn(*tangent, chord, dim, rounding) : 0;
  };
  const bool closed = polyline.samples.closed;
  const double first_turn = closed ? least_turn(last, first, dim, rounding) : turn_to(frame.start_tangent, first);
  const double last_turn = closed ? first_turn : turn_to(frame.end_tangent, last);
  PaddedColumns work(2, chords + 1);
  kernels::measure_bulges({{dim, false, closed, chords, points[0], points.stride()},
                           rounding,
                           first_turn,
                           last_turn,
                           work[0],
                           work[1],
                           bulges});
}

}  // namespace

PaddedColumns allowed_bulges(const Polyline& polyline) {
  const SampleView& samples = polyline.samples;
  const std::size_t chords = samples.count - (samples.closed ? 0 : 1);
  PaddedColumns bulges(1, chords + 1);
  if (polyline.against != Against::samples) {
    std::fill_n(bulges[0], chords, 0.0);
  } else if (polyline.vertex_points.empty() && !polyline.frame.has_radius) {
    bulges_of_distinct(polyline, polyline.sample_points, chords, bulges[0]);
  } else {
    PoolVector<std::uint32_t> starts(chords + 1);  // Of the chords that have a length, and then the last sample.
    std::size_t count = 0;
    with_dim(samples.dim, [&](auto dim) {
      for (std::size_t i = 0; i < chords; ++i) {
        const double *const from = samples.point(i), *const to = samples.point(i + 1 < samples.count ? i + 1 : 0);
        bool moves = false;
        for (int d = 0; d < dim; ++d) moves |= from[d] != to[d];
        starts[count] = static_cast<std::uint32_t>(i);
        count += moves ? 1 : 0;
      }
    });
    starts[count] = static_cast<std::uint32_t>(chords);
    if (count == chords) {
      bulges_of_distinct(polyline, polyline.sample_points, chords, bulges[0]);
    } else {
      PaddedColumns distinct(polyline.centre_dim(), count + 1), found(1, count + 1);
      for (int d = 0; d < polyline.centre_dim(); ++d) {
        for (std::size_t k = 0; k <= count; ++k) distinct[d][k] = polyline.sample_points[d][starts[k]];
        distinct.pad(d, count + 1, 0, 0);
      }
      bulges_of_distinct(polyline, distinct, count, found[0]);
      std::fill_n(bulges[0], chords, 0.0);
      for (std::size_t k = 0; k < count; ++k) bulges[0][starts[k]] = found[0][k];
    }
  }
  bulges.pad(0, chords, 0, 0);
  return bulges;
}

}  // namespace batten::engine::fit
