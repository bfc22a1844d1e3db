#include "engine/fit/certify/certify.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/certify/hulls.hpp"

namespace batten::engine::fit {
namespace {

/// A curve may be this many times as long as the polyline, plus this many tolerances. That rules out meandering within
/// the tolerance. For scale, the circle round an equilateral triangle is 1.21 times as long as it.
constexpr double most_length_ratio = 1.18, most_extra_length = 3.5;

/// The stored curve and the user's samples, as the kernel takes them.
struct Layout {
  PaddedColumns control, knots, work, along;

  Layout(const Polyline& polyline, const Curve& curve)
      : control(polyline.frame.to_local(curve.control_points.data(), curve.radii.data(), curve.dim, curve.size())),
        knots(1, curve.knots.size()),
        work((curve.degree + 1) * polyline.frame.dim + 2, curve.size() + 1),
        along(2, polyline.samples.count + 1) {}

  kernels::CurveBounds fill(const Polyline& polyline, const FittedCurve& fitted) {
    const Curve& curve = fitted.curve;
    const std::size_t size = curve.size(), count = polyline.samples.count;
    std::ranges::copy(curve.knots, knots[0]);
    knots.pad(0, curve.knots.size(), 0, curve.knots.back());
    return {polyline.shape(),
            1 - polyline.frame.rounding - 1e-9,
            size - curve.degree,
            knots[0],
            control[0],
            control.stride(),
            count + (polyline.returns() ? 1 : 0),
            fitted.params[0],
            polyline.sample_points[0],
            polyline.sample_points.stride(),
            work[0],
            along[0],
            along[1]};
  }
};

bool is_malformed(const Polyline& polyline, const Curve& curve, const kernels::CurveBounds& bounds,
                  std::size_t corners) {
  if (bounds.empty_spans != double(corners * (curve.degree - 1)) || !std::isfinite(bounds.length)) return true;
  if (!std::ranges::all_of(curve.radii, [](double radius) { return std::isfinite(radius); })) return true;
  const double longest = most_length_ratio * polyline.length + most_extra_length;
  return polyline.against != Against::params && bounds.length > longest && bound_length(bounds) > longest;
}

}  // namespace

Certificate certify(const Polyline& polyline, const FittedCurve& fitted, std::size_t corners) {
  Layout layout(polyline, fitted.curve);
  kernels::CurveBounds bounds = layout.fill(polyline, fitted);
  kernels::bound_curve(bounds);
  if (is_malformed(polyline, fitted.curve, bounds, corners)) return {.malformed = true};

  Certificate certificate;
  double worst = bounds.worst;
  for (std::size_t i = 0; bounds.has_undecided && i < bounds.count; ++i) {
    if (bounds.undecided[i] == 0) continue;
    if (!(bounds.misses[i] <= bounds.limit)) {
      certificate.faults.push_back(i);
    } else if (const auto stray = i > 0 ? bound_stray(bounds, i) : 0) {
      if (polyline.against == Against::polyline) worst = std::max(worst, *stray);
    } else {
      certificate.faults.push_back(i - 1);
    }
  }
  certificate.max_error = std::min(worst + polyline.frame.rounding, 1.0) * polyline.frame.unit;
  return certificate;
}

}  // namespace batten::engine::fit
