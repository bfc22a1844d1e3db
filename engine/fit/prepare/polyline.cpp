#include "engine/fit/prepare/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/failure.hpp"
#include "engine/fit/prepare/bulges.hpp"
#include "engine/fit/prepare/merge.hpp"

namespace batten::engine::fit {
namespace {

/// A tolerance above the curve's size must not merge the whole curve, so the distance is at most this fraction of its
/// half diagonal.
constexpr double most_merge_fraction = 1e-3;
/// The search aims this far inside the tolerance, so that the certificate seldom refuses its result by rounding.
constexpr double search_margin = 0.999;

/// The first and the last vertex of a closed polyline are one point.
void share_seam_limit(Polyline& polyline) {
  if (!polyline.samples.closed) return;
  float &start = polyline.allowed_errors[0], &finish = polyline.allowed_errors.back();
  start = finish = std::min(start, finish);
}

/// A pinned sample's vertex gets a small allowed error, so that little is left for `meet_pins` to do. The rest leave
/// room for that little.
void add_pins(Polyline& polyline) {
  constexpr float room_for_pins = 0.99F;
  const SampleView& samples = polyline.samples;
  for (std::size_t vertex = 0; samples.pinned != nullptr && vertex <= polyline.last(); ++vertex) {
    const std::size_t end = vertex < polyline.last() ? polyline.first_samples[vertex + 1] : samples.count;
    float& allowed = polyline.allowed_errors[vertex];
    allowed *= room_for_pins;
    polyline.allowed_strays[vertex] *= room_for_pins;
    for (std::size_t sample = polyline.first_samples[vertex]; sample < end; ++sample) {
      if (samples.pinned[sample] == 0) continue;
      polyline.pins.push_back({sample, polyline.sample_point(sample), true});
      allowed = std::min(allowed, pin_allowance);
    }
  }
  std::ranges::sort(polyline.pins, {}, &Pin::sample);
  share_seam_limit(polyline);
}

void gather_params(Polyline& polyline) {
  const SampleView& samples = polyline.samples;
  const double range = param_of(samples, polyline.first_samples.back()) - samples.params[0];
  if (!std::isnormal(range)) throw Failure(Status::invalid_curve, "the range of its parameters is too wide or narrow");
  polyline.param_unit = std::ldexp(1.0, std::ilogb(range));
  polyline.params.clear();
  for (const std::uint32_t sample : polyline.first_samples)
    polyline.params.push_back(param_of(samples, sample) / polyline.param_unit);
}

}  // namespace

double param_of(const SampleView& samples, std::size_t i) {
  if (i < samples.count) return samples.params[i];
  const std::size_t last = samples.count - 1;
  const bool repeats = std::equal(samples.point(0), samples.point(1), samples.point(last));
  return samples.params[last] + (repeats ? 0 : (samples.params[last] - samples.params[0]) / double(last));
}

kernels::ChordLengths measure_steps(Polyline& polyline) {
  PaddedColumns& points = polyline.vertex_points.empty() ? polyline.sample_points : polyline.vertex_points;
  for (int d = 0; polyline.samples.closed && d < polyline.frame.dim; ++d)
    points[d][-1] = points[d][polyline.last() - 1];
  kernels::ChordLengths result{polyline.view(), polyline.chords[0]};
  kernels::measure_chords(result);
  if (polyline.against != Against::params)
    polyline.sharpest_turn = kernels::measure_turns(result.line, result.steps, polyline.chords[1]);
  return result;
}

void make_polyline(Polyline& polyline, const SampleView& samples, const FitOptions& options, double merge_distance) {
  const std::size_t count = samples.count + (samples.closed ? 1 : 0);
  polyline.samples = samples;
  polyline.frame = choose_frame(samples, options);
  polyline.against = samples.against;
  polyline.degree = options.degree;
  polyline.sample_points = polyline.frame.to_local(samples.points, samples.radii, samples.dim, samples.count);
  polyline.first_samples.resize(count);
  std::iota(polyline.first_samples.begin(), polyline.first_samples.end(), 0);
  polyline.allowed_errors.assign(count, float(search_margin - 1.5 * polyline.frame.rounding));
  polyline.chords = PaddedColumns(2, count);

  const kernels::ChordLengths whole = measure_steps(polyline);
  const double radius =
      std::min(merge_distance * polyline.allowed_errors[0], most_merge_fraction * polyline.frame.half_diagonal);
  polyline.length = whole.length;
  polyline.bulges = allowed_bulges(polyline, whole.shortest_step);
  if (samples.params != nullptr) {
    merge_shared_params(polyline);
    gather_params(polyline);
  } else if (whole.shortest_step <= radius) {
    merge_near_samples(polyline, radius);
  }
}

void set_limits(Polyline& polyline) {
  // The search's estimate of a stray is not a bound, so it leaves some of the bulge unused.
  constexpr float bulge_share = 0.9F;
  const std::size_t last = polyline.last();
  const float* const errors = polyline.allowed_errors.data();
  const double* const bulges = polyline.bulges[0];
  polyline.allowed_strays.resize(last + 1);
  float* const strays = polyline.allowed_strays.data();
  if (polyline.vertex_points.empty()) {
    for (std::size_t i = 0; i < last; ++i) strays[i] = errors[i] + bulge_share * float(bulges[i]);
  } else {
    const std::uint32_t* const firsts = polyline.first_samples.data();
    const bool is_decimated = !polyline.chord_fractions.empty();
    for (std::size_t i = 0; i < last; ++i) {
      const std::size_t chord = firsts[i + 1] - 1;  // The one that leaves the vertex's run of samples.
      const bool is_own = !is_decimated || polyline.chord_fractions[chord] == 0;
      strays[i] = std::min(errors[i], errors[i + 1]) + (is_own ? bulge_share * float(bulges[chord]) : 0);
    }
  }
  strays[last] = errors[last];
  if (polyline.samples.pinned != nullptr) add_pins(polyline);
}

float tighten(Polyline& polyline, std::span<const std::size_t> samples, float factor) {
  const auto firsts = std::span(polyline.first_samples).first(polyline.last());
  float least = 1;
  std::size_t untouched = 0;  // The first vertex whose allowed error is still as it was.
  for (const std::size_t sample : samples) {
    const std::size_t vertex = std::upper_bound(firsts.begin(), firsts.end(), sample) - firsts.begin() - 1;
    if (vertex + 2 <= untouched) continue;
    least = std::min(least, polyline.allowed_strays[vertex] *= factor);
    for (untouched = std::max(untouched, vertex); untouched < vertex + 2;)
      polyline.allowed_errors[untouched++] *= factor;
  }
  share_seam_limit(polyline);
  return least;
}

void keep_vertices(Polyline& polyline, std::size_t count) {
  polyline.first_samples.resize(count);
  polyline.allowed_errors.resize(count);
  polyline.vertex_points = PaddedColumns(polyline.frame.dim, count);
  with_dim(polyline.frame.dim, [&](auto dim) {
    const double* const from = polyline.sample_points[0];
    double* const to = polyline.vertex_points[0];
    const std::size_t from_stride = polyline.sample_points.stride(), to_stride = polyline.vertex_points.stride();
    const std::uint32_t* const firsts = polyline.first_samples.data();
    for (std::size_t vertex = 0; vertex < count; ++vertex) {
      for (int d = 0; d < dim; ++d) to[d * to_stride + vertex] = from[d * from_stride + firsts[vertex]];
    }
  });
  for (int d = 0; d < polyline.frame.dim; ++d) {
    double* const column = polyline.vertex_points[d];
    column[count - 1] = polyline.sample_points[d][polyline.sample_of(count - 1)];
    polyline.vertex_points.pad(d, count, column[0], column[0]);
  }
  polyline.chords = PaddedColumns(2, count);
  measure_steps(polyline);
  if (!polyline.params.empty()) gather_params(polyline);
}

}  // namespace batten::engine::fit
