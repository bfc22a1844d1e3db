#include "engine/fit/advice.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/fit/prepare/corners.hpp"
#include "engine/fit/prepare/sag.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances. The bound is up to half as much again as the true bulge.
constexpr double plain_bulge = 4;
constexpr double sharp_cosine = 0.5;  // Of 60 degrees.

/// Noise puts neighbouring samples on opposite sides of their chords about seven times in ten. A rough shape does so
/// half of the time, and a smooth one seldom. This is a sequential test between the first two (Wald 1945), so that
/// most curves are cleared by a few samples.
template <class Dim>
bool looks_noisy(const Polyline& polyline, Dim dim) {
  constexpr std::size_t most_probes = 400, fewest_probes = 40;
  constexpr double miss_cost = 1.3, clearly_shape = -7, clearly_noise = 20, noise_per_probe = 0.17;
  // In tolerances. Noise of a fifth of the tolerance, which a fit begins to follow, is mostly above it.
  constexpr double least_swing = 0.3;
  const std::size_t count = polyline.samples.count,
                    probes = std::min(count - std::min<std::size_t>(count, 3), most_probes);
  if (probes < fewest_probes) return false;
  const double spacing = double(count - 3) / double(probes), gains[] = {-miss_cost, 1};
  double score = 0;
  for (std::size_t k = 0; k < probes && score > clearly_shape && score < clearly_noise; ++k) {
    // Steps of a prime number of places spread the first probes over the whole curve.
    const auto i = 1 + std::size_t(int(int(std::uint32_t(k) * 409 % std::uint32_t(probes)) * spacing));
    const VecN a = sag_at(polyline.sample_points, dim, polyline.samples.params, i, 1),
               b = sag_at(polyline.sample_points, dim, polyline.samples.params, i + 1, 1);
    const int opposite = dot(a.data(), b.data(), dim) < 0 ? 1 : 0;
    const int wide = squared_distance(a.data(), b.data(), dim) > least_swing * least_swing ? 1 : 0;
    score += gains[opposite * wide];
  }
  return score >= std::min(clearly_noise, noise_per_probe * double(probes));
}

bool has_values(const std::vector<double>& column, std::size_t width, std::size_t first, std::size_t end) {
  return !column.empty() && first < end &&
         std::any_of(&column[first * width], column.data() + end * width, [](double x) { return !std::isnan(x); });
}

}  // namespace

Advice advise(const Polyline& polyline, const Curve& curve, double max_bulge, const FitOptions& options) {
  // A curve with fewer spans is too short, or too smooth, to be following anything.
  constexpr std::size_t fewest_noisy_spans = 12;
  Advice advice;
  advice.follows_noise = !options.noise && curve.size() >= fewest_noisy_spans + curve.degree &&
                         with_dim(polyline.frame.dim, [&](auto dim) { return looks_noisy(polyline, dim); });
  if (advice.follows_noise || polyline.against == Against::params) return advice;
  advice.bulges = polyline.against == Against::samples && max_bulge > plain_bulge * polyline.frame.unit;
  advice.rounds_corners = !options.corners && curve.degree > 1 && curve.dim > 1 && has_corner(polyline, sharp_cosine);
  return advice;
}

void add_notes(std::span<const Advice> advice, Report& report) {
  const auto note = [&](bool Advice::*flag, const char* message) {
    if (const std::size_t count = std::ranges::count_if(advice, flag); count > 0) report.notes[message] += count;
  };
  note(&Advice::bulges,
       "the fit leaves the straight lines between samples by several tolerances; --against polyline keeps it to them");
  note(&Advice::rounds_corners, "a sharp corner was rounded; --corners 60 keeps such corners");
  note(&Advice::follows_noise, "the fit seems to follow noise; --noise auto smooths it away");
}

void warn_of_ignored_input(const SampleBatch& samples, const FitOptions& options, Report& report) {
  const std::size_t dim = samples.dim, weights = samples.weight_count;
  const auto warn = [&](bool is_ignored, const char* message) {
    if (is_ignored) ++report.warnings[message];
  };
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::size_t first = samples.offsets[i], end = samples.offsets[i + 1];
    if (first == end) continue;
    const auto is_weighted = [&](double weight) {
      return !std::isnan(weight) && weight != samples.weights[first * weights];
    };
    warn(!options.noise && weights > 0 &&
             std::any_of(&samples.weights[first * weights], samples.weights.data() + end * weights, is_weighted),
         "the samples' weights were ignored; fit uses them only with --noise");
    warn(has_values(samples.derivatives, samples.derivative_count * dim, first, end),
         "the samples' derivatives were ignored; interpolate and hermite use them");
    if (!options.noise && options.against != Against::params && has_values(samples.params, 1, first, end)) {
      ++report.notes["the samples' parameters were ignored; --against params keeps them"];
    }
    if (samples.tangents.empty()) continue;
    const std::size_t at_ends = options.degree > 1 && !view_curve(samples, i, options).closed ? 1 : 0;
    warn(has_values(samples.tangents, dim, first + at_ends, end - at_ends),
         "tangents were ignored; fit follows them only at the ends of an open curve, from degree 2");
  }
}

}  // namespace batten::engine::fit
