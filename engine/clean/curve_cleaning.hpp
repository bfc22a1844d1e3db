#pragma once

#include "batten/clean.hpp"
#include "engine/clean/bins.hpp"
#include "engine/clean/corners.hpp"

namespace batten::engine::clean {

/// Takes one curve through the stages. The smoothing is left to the caller, who can fill the lanes from many curves.
/// The stretches point into this object, so it must not move.
class CurveCleaning {
 public:
  /// Loads the curve, estimates its noise, and drops its gross outliers. Throws Failure if its samples are not valid.
  CurveCleaning(const SampleBatch& samples, std::size_t curve, bool closed, const Noise& noise);

  /// Adds the whole curve, unless it has no noise.
  void add_whole(std::vector<Stretch>& stretches);

  /// Once that is smoothed: adds the stretches between its corners, if it has any.
  void add_between_corners(double degrees, std::vector<Stretch>& stretches);

  /// Once those are smoothed too: settles the results below.
  void finish();

  bool keeps(std::size_t sample) const {
    const std::uint32_t place = curve_.places[sample];
    return place != LoadedCurve::dropped && (!is_smoothed() || smoothed_.outliers[place] == 0);
  }

  /// Overwrites the coordinates of a kept sample with its cleaned ones.
  void move(std::size_t sample, double* point) const {
    const Index place = curve_.places[sample], dim = curve_.series.dim;
    if (!is_smoothed() || curve_.series.is_pinned(place)) return;
    for (Index d = 0; d < dim; ++d) {
      point[curve_.axes[d]] = curve_.origin[d] + smoothed_.points[place * dim + d] * curve_.unit;
    }
  }

  bool is_smoothed() const { return !smoothed_.outliers.empty(); }
  /// Whether there were parameters that do not describe the samples, so that arc length took their place.
  bool ignored_params() const { return ignored_params_; }
  /// In the user's units, like the next.
  double noise() const { return reported_noise_; }
  /// The RMS distance of the kept samples from the cleaned curve's tangents at their cleaned places.
  double rms_error() const;

 private:
  void settle_noise(const Noise& given, bool is_polyline);
  const Series& rows() const { return bins_.firsts.empty() ? curve_.series : bins_.means; }

  LoadedCurve curve_;
  NoiseEstimate noise_;
  double reported_noise_ = 0;
  bool ignored_params_ = false;
  Bins bins_;
  std::vector<Corner> corners_;
  Smoothed smoothed_;
};

}  // namespace batten::engine::clean
