#include "engine/fit/prepare/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "engine/core/failure.hpp"
#include "engine/fit/prepare/bulges.hpp"

namespace batten::engine::fit {
namespace {

/// A tolerance above the curve's size must not merge the whole curve, so the distance is at most this fraction of its
/// half diagonal.
constexpr double most_merge_fraction = 1e-3;
/// The search aims this far inside the tolerance, so that the certificate seldom refuses its result by rounding.
constexpr double search_margin = 0.999;

/// The parameter of each sample, and of the return to the start of a closed curve.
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
  kernels::ChordLengths result{polyline.view(), polyline.step_column[0]};
  kernels::measure_chords(result);
  return result;
}

double samples_apart(const Polyline& polyline, std::size_t a, std::size_t b) {
  const int dim = polyline.centre_dim();
  const auto change = [&](int d) { return polyline.sample_points[d][a] - polyline.sample_points[d][b]; };
  double squared = 0;
  for (int d = 0; d < dim; ++d) squared += change(d) * change(d);
  return std::sqrt(squared) + (polyline.frame.has_radius ? std::abs(change(dim)) : 0);
}

/// Makes one vertex of each run of samples that are within `radius` of its first; or, against params, that share a
/// parameter. The last vertex stands on the last of its run.
void merge_runs(Polyline& polyline, double radius) {
  const SampleView& samples = polyline.samples;
  const std::size_t count = polyline.first_samples.size();
  const float full_allowance = polyline.allowed_errors[0];
  const double* const steps = polyline.steps();
  std::size_t kept = 1;
  double spread = 0;
  for (std::size_t i = 1; i < count; ++i) {
    const std::size_t first = polyline.first_samples[kept - 1];
    const bool follows = first + 1 == i && !polyline.frame.has_radius;
    const double apart = follows ? steps[first] : samples_apart(polyline, first, i);
    if (samples.params != nullptr ? param_of(samples, i) != param_of(samples, i - 1) : apart > radius) {
      polyline.first_samples[kept++] = static_cast<std::uint32_t>(i);
      spread = 0;
      continue;
    }
    spread = i + 1 < count ? std::max(spread, apart) : spread + apart;
    polyline.allowed_errors[kept - 1] = float(full_allowance - spread * (samples.params != nullptr ? 1 : 1.5));
    if (polyline.allowed_errors[kept - 1] <= 0) {
      throw Failure(Status::invalid_curve,
                    "sample " + std::to_string(i % samples.count) + " differs from another of the same parameter");
    }
  }
  if (kept < 2) throw Failure(Status::invalid_curve, "all its samples have the same parameter");
  if (kept < count) keep_vertices(polyline, kept);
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
  polyline.step_column = PaddedColumns(1, count);

  const kernels::ChordLengths whole = measure_steps(polyline);
  const double radius =
      std::min(merge_distance * polyline.allowed_errors[0], most_merge_fraction * polyline.frame.half_diagonal);
  polyline.length = whole.length;
  if (samples.params != nullptr || whole.shortest_step <= radius) merge_runs(polyline, radius);
  if (samples.params != nullptr) gather_params(polyline);
  polyline.bulges = allowed_bulges(polyline);
}

void set_allowed_strays(Polyline& polyline) {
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
}

void tighten(Polyline& polyline, std::span<const std::size_t> samples, float factor) {
  const auto firsts = std::span(polyline.first_samples).first(polyline.last());
  std::size_t untouched = 0;  // The first vertex whose allowed error is still as it was.
  for (const std::size_t sample : samples) {
    const std::size_t vertex = std::upper_bound(firsts.begin(), firsts.end(), sample) - firsts.begin() - 1;
    if (vertex + 2 <= untouched) continue;
    polyline.allowed_strays[vertex] *= factor;
    for (untouched = std::max(untouched, vertex); untouched < vertex + 2;)
      polyline.allowed_errors[untouched++] *= factor;
  }
  if (!polyline.samples.closed) return;
  float &start = polyline.allowed_errors[0], &finish = polyline.allowed_errors.back();
  start = finish = std::min(start, finish);
}

void keep_vertices(Polyline& polyline, std::size_t count) {
  polyline.first_samples.resize(count);
  polyline.allowed_errors.resize(count);
  polyline.vertex_points = PaddedColumns(polyline.frame.dim, count);
  for (int d = 0; d < polyline.frame.dim; ++d) {
    const double* const from = polyline.sample_points[d];
    double* const column = polyline.vertex_points[d];
    for (std::size_t vertex = 0; vertex < count; ++vertex) column[vertex] = from[polyline.first_samples[vertex]];
    column[count - 1] = from[polyline.sample_of(count - 1)];
    polyline.vertex_points.pad(d, count, column[0], column[0]);
  }
  measure_steps(polyline);
  if (!polyline.params.empty()) gather_params(polyline);
}

}  // namespace batten::engine::fit
