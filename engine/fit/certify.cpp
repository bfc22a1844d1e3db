#include "engine/fit/certify.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/hulls.hpp"

namespace batten::fitting {
namespace {

/// A curve may be this much longer than the polyline, plus a few tolerances. A circle round a triangle is 1.21.
constexpr double longest_share = 1.18;

/// The stored curve and the user's samples, as the screening takes them.
struct Layout {
  Columns control, knots, work, along;

  Layout(const Track& track, const Curve& curve)
      : control(track.frame.to_search(curve.control_points.data(), curve.radii.data(), curve.dim, curve.size())),
        knots(1, curve.knots.size()),
        work((curve.degree + 1) * track.frame.dim + 2, curve.size() + 1),
        along(2, track.samples.count + 1) {}

  kernels::Screening fill(const Track& track, const Fitted& fitted) {
    const Curve& curve = fitted.curve;
    const std::size_t size = curve.size(), count = track.samples.count;
    std::ranges::copy(curve.knots, knots[0]);
    knots.pad(0, curve.knots.size(), 0, curve.knots.back());
    return {track.shape(),
            1 - track.frame.rounding - 1e-9,
            size - curve.degree,
            knots[0],
            control[0],
            control.stride(),
            count + (track.returns() ? 1 : 0),
            fitted.params[0],
            track.sample_points[0],
            track.sample_points.stride(),
            work[0],
            along[0],
            along[1]};
  }
};

bool is_malformed(const Track& track, const Curve& curve, const kernels::Screening& screening, std::size_t corners) {
  if (screening.empty_spans != double(corners * (curve.degree - 1)) || !std::isfinite(screening.length)) return true;
  if (!std::ranges::all_of(curve.radii, [](double radius) { return std::isfinite(radius); })) return true;
  const double longest = longest_share * track.length + 3.5;
  return track.against != Against::params && screening.length > longest && bound_length(screening) > longest;
}

}  // namespace

Certificate certify(const Track& track, const Fitted& fitted, std::size_t corners) {
  Layout layout(track, fitted.curve);
  kernels::Screening screening = layout.fill(track, fitted);
  kernels::screen_curve(screening);
  if (is_malformed(track, fitted.curve, screening, corners)) return {.malformed = true};

  Certificate certificate;
  double worst = screening.worst;
  for (std::size_t i = 0; screening.has_doubts && i < screening.count; ++i) {
    if (screening.doubts[i] == 0) continue;
    if (!(screening.misses[i] <= screening.limit)) {
      certificate.faults.push_back(i);
    } else if (const auto stray = i > 0 ? bound_stray(screening, i) : 0) {
      if (track.against == Against::polyline) worst = std::max(worst, *stray);
    } else {
      certificate.faults.push_back(i - 1);
    }
  }
  certificate.max_error = std::min(worst + track.frame.rounding, 1.0) * track.frame.unit;
  return certificate;
}

}  // namespace batten::fitting
