#include "engine/fit/track.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "engine/core/failure.hpp"

namespace batten::fitting {
namespace {

/// Samples nearer to each other than this many tolerances are one vertex.
constexpr double merge_distance = 0.02;

/// The parameter of each sample, and of the return to the start of a closed curve.
double param_of(const SampleView& samples, std::size_t i) {
  if (i < samples.count) return samples.params[i];
  const std::size_t last = samples.count - 1;
  const bool repeats = std::equal(samples.point(0), samples.point(1), samples.point(last));
  return samples.params[last] + (repeats ? 0 : (samples.params[last] - samples.params[0]) / double(last));
}

kernels::StepSurvey survey(Track& track) {
  Columns& points = track.own_points.empty() ? track.sample_points : track.own_points;
  for (int d = 0; track.samples.closed && d < track.frame.dim; ++d) points[d][-1] = points[d][track.last() - 1];
  kernels::StepSurvey result{track.polyline(), track.step_column[0]};
  kernels::survey_steps(result);
  return result;
}

double samples_apart(const Track& track, std::size_t a, std::size_t b) {
  const int dim = track.frame.dim - (track.frame.has_radius ? 1 : 0);
  const auto change = [&](int d) { return track.sample_points[d][a] - track.sample_points[d][b]; };
  double squared = 0;
  for (int d = 0; d < dim; ++d) squared += change(d) * change(d);
  return std::sqrt(squared) + (track.frame.has_radius ? std::abs(change(dim)) : 0);
}

/// Makes one vertex of each run of samples that are within `radius` of its first; or, against params, that share a
/// parameter. The last vertex stands on the last of its run.
void merge_runs(Track& track, double radius) {
  const SampleView& samples = track.samples;
  const std::size_t count = track.first_samples.size();
  const float full_reach = track.reaches[0];
  const double* const steps = track.steps();
  std::size_t kept = 1;
  double spread = 0;
  for (std::size_t i = 1; i < count; ++i) {
    const std::size_t first = track.first_samples[kept - 1];
    const bool follows = first + 1 == i && !track.frame.has_radius;
    const double apart = follows ? steps[first] : samples_apart(track, first, i);
    if (samples.params != nullptr ? param_of(samples, i) != param_of(samples, i - 1) : apart > radius) {
      track.first_samples[kept++] = static_cast<std::uint32_t>(i);
      spread = 0;
      continue;
    }
    spread = i + 1 < count ? std::max(spread, apart) : spread + apart;
    track.reaches[kept - 1] = float(full_reach - spread * (samples.params != nullptr ? 1 : 1.5));
    if (track.reaches[kept - 1] <= 0) {
      throw Failure(Status::invalid_curve,
                    "sample " + std::to_string(i % samples.count) + " differs from another of the same parameter");
    }
  }
  if (kept < 2) throw Failure(Status::invalid_curve, "all its samples have the same parameter");
  if (kept < count) keep_vertices(track, kept);
}

void gather_params(Track& track) {
  const SampleView& samples = track.samples;
  const double range = param_of(samples, track.first_samples.back()) - samples.params[0];
  if (!std::isnormal(range)) throw Failure(Status::invalid_curve, "the range of its parameters is too wide or narrow");
  track.param_unit = std::ldexp(1.0, std::ilogb(range));
  track.params.clear();
  for (const std::uint32_t sample : track.first_samples)
    track.params.push_back(param_of(samples, sample) / track.param_unit);
}

}  // namespace

void lay_track(Track& track, const SampleView& samples, const FitOptions& options) {
  const std::size_t count = samples.count + (samples.closed ? 1 : 0);
  track.samples = samples;
  track.frame = choose_frame(samples, options);
  track.against = options.against;
  track.degree = options.degree;
  track.sample_points = track.frame.to_search(samples.points, samples.radii, samples.dim, samples.count);
  track.first_samples.resize(count);
  std::iota(track.first_samples.begin(), track.first_samples.end(), 0);
  track.reaches.assign(count, float(0.999 - 1.5 * track.frame.rounding));
  track.step_column = Columns(1, count);

  const kernels::StepSurvey whole = survey(track);
  const double radius = std::min(merge_distance * track.reaches[0], 1e-3 * track.frame.half_diagonal);
  track.length = whole.length;
  if (samples.params != nullptr || whole.shortest_step <= radius) merge_runs(track, radius);
  if (samples.params != nullptr) gather_params(track);
}

void keep_vertices(Track& track, std::size_t count) {
  track.first_samples.resize(count);
  track.reaches.resize(count);
  track.own_points = Columns(track.frame.dim, count);
  for (int d = 0; d < track.frame.dim; ++d) {
    const double* const from = track.sample_points[d];
    double* const column = track.own_points[d];
    for (std::size_t vertex = 0; vertex < count; ++vertex) column[vertex] = from[track.first_samples[vertex]];
    column[count - 1] = from[track.anchor(count - 1)];
    track.own_points.pad(d, count, column[0], column[0]);
  }
  survey(track);
  if (!track.params.empty()) gather_params(track);
}

}  // namespace batten::fitting
