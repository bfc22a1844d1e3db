#include "engine/fit/certify/relaxation.hpp"

#include <algorithm>
#include <span>

#include "engine/curves/basis.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances: the largest miss that is mended, and how far inside the tolerance the sample then lies.
constexpr double most_relaxed_miss = 1.5;
constexpr double relaxed_margin = 0.01;
/// Where the free control points have less than this sum of squared weights, they would have to move too far.
constexpr double least_squared_weight = 0.1;

/// The control points that may move, and those of a periodic curve that repeat them.
class FreePoints {
 public:
  FreePoints(const Polyline& polyline, PaddedColumns& control, Curve& curve)
      : frame_(polyline.frame),
        control_(control),
        curve_(curve),
        period_(curve.knots[0] < curve.knots[curve.degree] ? curve.size() - curve.degree : 0),
        first_(period_ > 0            ? 0
               : frame_.start_tangent ? 2
                                      : 1),
        end_(curve.size() - (period_ > 0          ? 0
                             : frame_.end_tangent ? 2
                                                  : 1)) {}

  bool contains(std::size_t point) const { return point >= first_ && point < end_; }

  void move(std::size_t point, const VecN& way, double share) {
    const std::size_t step = period_ > 0 ? period_ : curve_.size();
    for (std::size_t copy = point % step; copy < curve_.size(); copy += step) {
      for (int d = 0; d < frame_.axis_count; ++d) {
        control_[d][copy] += share * way[d];
        curve_.control_points[copy * curve_.dim + frame_.axes[d]] += share * way[d] * frame_.unit;
      }
    }
  }

 private:
  const Frame& frame_;
  PaddedColumns& control_;
  Curve& curve_;
  std::size_t period_, first_, end_;
};

}  // namespace

bool relax_misses(const Polyline& polyline, const kernels::CurveBounds& bounds, PaddedColumns& control, Curve& curve,
                  std::vector<std::size_t>& missed) {
  if (!(bounds.worst_miss > bounds.limit && bounds.worst_miss <= most_relaxed_miss)) return false;
  if (polyline.frame.has_radius || !polyline.pins.empty() || polyline.samples.start != nullptr) return false;
  const int degree = curve.degree, dim = polyline.frame.dim;
  FreePoints points(polyline, control, curve);
  for (const std::size_t sample : std::span(bounds.undecided, bounds.undecided_count)) {
    if (!(bounds.misses[sample] > bounds.limit)) continue;
    missed.push_back(sample);
    const auto span = std::size_t(bounds.sample_spans[sample]);
    double weights[kernels::max_fit_degree + 1], squared_weight = 0;
    basis_functions(curve.knots, degree, span + degree, bounds.params[sample], 0, weights);
    VecN way{};
    for (int d = 0; d < dim; ++d)
      way[d] = polyline.sample_points[d][sample] - dot(weights, control[d] + span, degree + 1);
    for (int k = 0; k <= degree; ++k) {
      if (!points.contains(span + k)) weights[k] = 0;
      squared_weight += weights[k] * weights[k];
    }
    // The move for the sample before may have been enough.
    const double miss = norm(way.data(), dim), excess = miss - (bounds.limit - relaxed_margin);
    if (excess <= 0 || squared_weight < least_squared_weight) continue;
    for (int k = 0; k <= degree; ++k) {
      if (weights[k] > 0) points.move(span + k, way, weights[k] * excess / (miss * squared_weight));
    }
  }
  return true;
}

}  // namespace batten::engine::fit
