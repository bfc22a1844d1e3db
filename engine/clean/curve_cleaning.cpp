#include "engine/clean/curve_cleaning.hpp"

#include "engine/clean/outliers.hpp"

namespace batten::engine::clean {
namespace {

/// Parameters are set aside if the points are this much rougher over them than across the curve. That happens when
/// they are time stamps with jitter, or merely count points at uneven steps.
constexpr double most_param_roughness = 2;
/// Estimated noise below this share of a step is the rounding of exact data, and is left alone.
constexpr double least_noise_step_share = 3e-4;
/// The same for a polyline that is the real shape, where smoothing would round its vertices.
constexpr double least_polyline_noise_step_share = 3e-3;
/// No noise is removed that is within this many roundings of the coordinates, or a smaller share of a step than the
/// next, beyond which the smoother has too few digits.
constexpr double least_noise_roundings = 64;
constexpr double least_given_noise_step_share = 1e-6;

}  // namespace

CurveCleaning::CurveCleaning(const SampleBatch& samples, std::size_t curve, bool closed, const Noise& noise)
    : curve_(load_curve(samples, curve, closed)), ignored_params_(curve_.has_bad_params) {
  if (curve_.series.dim == 0 || noise.sigma == 0.0) {
    reported_noise_ = noise.sigma.value_or(0);
    return;
  }
  const bool is_polyline = !samples.against.empty() && samples.against[curve] == Against::polyline;
  settle_noise(noise, is_polyline);
  if (noise_.sigma > 0 || !is_polyline) curve_.drop(find_outliers(curve_.series, noise_));
  if (noise_.sigma > 0) bins_ = average_dense_runs(curve_.series, noise_.sigma);
}

void CurveCleaning::settle_noise(const Noise& given, bool is_polyline) {
  Series& series = curve_.series;
  noise_ = estimate_noise(series, series.has_params(), curve_.diagonal);
  if (series.has_params() && series.dim > 1) {
    const NoiseEstimate across = estimate_noise(series, false, curve_.diagonal);
    if (across.sigma > 0 && noise_.roughness > most_param_roughness * across.sigma) {
      series.params = {};
      ignored_params_ = true;
      noise_ = across;
    } else if (noise_.sigma > 0) {
      // Parameters that were computed from the noisy points hide the noise along the curve.
      noise_.sigma = std::max(noise_.sigma, across.sigma);
    }
  }
  double least_share = is_polyline ? least_polyline_noise_step_share : least_noise_step_share;
  if (given.sigma) {
    noise_.sigma = std::min(*given.sigma / curve_.unit, curve_.diagonal);
    least_share = least_given_noise_step_share;
  }
  if (noise_.sigma < std::max(least_share * noise_.usual_step, least_noise_roundings * curve_.rounding))
    noise_.sigma = 0;
  reported_noise_ = given.sigma.value_or(noise_.sigma * curve_.unit);
}

void CurveCleaning::add_whole(std::vector<Stretch>& stretches) {
  if (noise_.sigma == 0) return;
  smoothed_.points.resize(rows().points.size());
  smoothed_.outliers.resize(rows().size);
  stretches.push_back({&rows(), &noise_, 0, rows().size, rows().closed, &smoothed_});
}

void CurveCleaning::add_between_corners(double degrees, std::vector<Stretch>& stretches) {
  if (!is_smoothed()) return;
  corners_ = find_corners(rows(), noise_, smoothed_, degrees);
  if (corners_.empty()) return;
  const auto add = [&](Index first, Index end) {
    stretches.push_back({&rows(), &noise_, first, end, false, &smoothed_});
  };
  for (std::size_t k = 1; k < corners_.size(); ++k) add(corners_[k - 1].split, corners_[k].split);
  if (rows().closed) return add(corners_.back().split, corners_[0].split + rows().size);
  add(0, corners_[0].split);
  add(corners_.back().split, rows().size);
}

void CurveCleaning::finish() {
  if (!is_smoothed()) return;
  join_at_corners(rows(), noise_, corners_, smoothed_);
  if (bins_.firsts.empty()) return;
  std::vector<std::uint8_t> outliers(curve_.series.size);
  for (Index bin = 0; bin < rows().size; ++bin) {
    if (bins_.firsts[bin + 1] == bins_.firsts[bin] + 1) outliers[bins_.firsts[bin]] = smoothed_.outliers[bin];
  }
  smoothed_ = {spread_over_bins(bins_, smoothed_.points, noise_.sigma), std::move(outliers)};
  bins_ = {};
}

double CurveCleaning::rms_error() const {
  if (!is_smoothed()) return 0;
  const Series& series = curve_.series;
  double sum = 0, count = 0;
  with_dim(series.dim, [&](auto dim) {
    const auto at = [&](Index i) {
      return &smoothed_.points[series.wrap(series.has(i) ? i : std::clamp<Index>(i, 0, series.size - 1)) * dim];
    };
    for (std::size_t sample = 0; sample < curve_.places.size(); ++sample) {
      if (!keeps(sample)) continue;
      const Index i = curve_.places[sample];
      double squared = 0, along = 0, squared_chord = 0;
      for (Index arm = 1; squared_chord == 0 && arm < series.size; arm *= 2) {
        squared = along = 0;
        for (int d = 0; d < dim; ++d) {
          const double miss = series.point(i)[d] - at(i)[d], chord = at(i + arm)[d] - at(i - arm)[d];
          squared += miss * miss;
          along += miss * chord;
          squared_chord += chord * chord;
        }
      }
      sum += std::max(0.0, dim > 1 && squared_chord > 0 ? squared - along * along / squared_chord : squared);
      ++count;
    }
  });
  return std::sqrt(sum / count) * curve_.unit;
}

}  // namespace batten::engine::clean
