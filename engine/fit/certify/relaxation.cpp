#include "engine/fit/certify/relaxation.hpp"

#include <algorithm>
#include <span>

#include "engine/fit/split/pins.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances: the largest miss that is mended, and how far inside the tolerance the sample then lies.
constexpr double most_relaxed_miss = 1.5;
constexpr double relaxed_margin = 0.01;
/// Where the free control points have less than this sum of squared weights, they would have to move too far.
constexpr double least_squared_weight = 0.1;

/// Moves a control point by `share` of `way`, and with it any that repeats it.
void move_point(const Frame& frame, PaddedColumns& control, Curve& curve, std::size_t point, const VecN& way,
                double share) {
  const std::size_t period = curve.size() - repeated_control_points(curve);
  for (std::size_t copy = point % period; copy < curve.size(); copy += period) {
    for (int d = 0; d < frame.axis_count; ++d) {
      control[d][copy] += share * way[d];
      curve.control_points[copy * curve.dim + frame.axes[d]] += share * way[d] * frame.unit;
    }
  }
}

}  // namespace

bool relax_misses(const Polyline& polyline, const kernels::CurveBounds& bounds, PaddedColumns& control,
                  FittedCurve& fitted, std::vector<std::size_t>& missed) {
  if (!(bounds.worst_miss > bounds.limit && bounds.worst_miss <= most_relaxed_miss)) return false;
  if (polyline.frame.has_radius || !polyline.pins.empty() || polyline.samples.start != nullptr) return false;
  const int dim = polyline.frame.dim;
  const std::vector<bool> fixed = fixed_control_points(polyline, fitted.curve);
  for (const std::size_t sample : std::span(bounds.undecided, bounds.undecided_count)) {
    if (!(bounds.misses[sample] > bounds.limit)) continue;
    missed.push_back(sample);
    const Pin target{sample, polyline.sample_point(sample), false};
    PinShares at(fitted, target);
    const VecN way = at.miss(control, target, dim);
    for (std::size_t k = 0; k < at.count; ++k) at.shares[k] = fixed[at.first + k] ? 0 : at.shares[k];
    // The move for the sample before may have been enough.
    const double miss = norm(way.data(), dim), excess = miss - (bounds.limit - relaxed_margin);
    const double squared_weight = dot(at.shares, at.shares, int(at.count));
    if (excess <= 0 || squared_weight < least_squared_weight) continue;
    for (std::size_t k = 0; k < at.count; ++k) {
      if (at.shares[k] > 0)
        move_point(polyline.frame, control, fitted.curve, at.first + k, way,
                   at.shares[k] * excess / (miss * squared_weight));
    }
  }
  return true;
}

}  // namespace batten::engine::fit
