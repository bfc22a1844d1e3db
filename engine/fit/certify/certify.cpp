#include "engine/fit/certify/certify.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/certify/crossings.hpp"
#include "engine/fit/certify/hulls.hpp"
#include "engine/fit/certify/relaxation.hpp"
#include "engine/fit/split/pins.hpp"

namespace batten::engine::fit {
namespace {

/// A curve may be this many times as long as the polyline, plus this many tolerances. That rules out meandering within
/// the tolerance. For scale, the circle round an equilateral triangle is 1.21 times as long as it.
constexpr double most_length_ratio = 1.18, most_extra_length = 3.5;

/// A loop of samples that is shorter than this many tolerances is merged into a vertex or two.
constexpr double tiny_loop = usual_merge_distance;
/// A quick bound on the bulge stands if it is below this many tolerances, or within this factor of a close one.
constexpr double small_bulge = 2.5, bulge_precision = 1.4;

constexpr int most_relaxations = 3;

/// The stored curve and the user's samples, as the kernel takes them.
struct Layout {
  PaddedColumns control, knots, work, along;
  PoolArray<std::uint32_t> undecided;

  Layout(const Polyline& polyline, const Curve& curve)
      : knots(1, curve.knots.size()),
        work((curve.degree + 1) * polyline.frame.dim + 1, curve.size() + 1),
        along(3, polyline.samples.count + 1),
        undecided(std::max(polyline.samples.count, curve.size()) + kernels::padding) {}

  kernels::CurveBounds bound(const Polyline& polyline, const FittedCurve& fitted) {
    const Curve& curve = fitted.curve;
    const std::size_t size = curve.size(), count = polyline.samples.count;
    control = polyline.frame.to_local(curve.control_points.data(), curve.radii.data(), curve.dim, size);
    std::ranges::copy(curve.knots, knots[0]);
    knots.pad(0, curve.knots.size(), 0, curve.knots.back());
    kernels::CurveBounds bounds{polyline.shape(),
                                1 - polyline.frame.rounding - 1e-9,
                                size - curve.degree,
                                knots[0],
                                control[0],
                                control.stride(),
                                count + (polyline.returns() ? 1 : 0),
                                fitted.params[0],
                                polyline.sample_points[0],
                                polyline.sample_points.stride(),
                                polyline.bulges[0],
                                work[0],
                                along[0],
                                along[1],
                                along[2],
                                undecided.data()};
    kernels::bound_curve(bounds);
    return bounds;
  }
};

bool is_malformed(const Polyline& polyline, const Curve& curve, const kernels::CurveBounds& bounds,
                  std::size_t corners) {
  if (bounds.empty_spans != double(corners * (curve.degree - 1)) || !std::isfinite(bounds.length)) return true;
  // A periodic curve's outer knots lie in no span, but they decide how smooth its seam is.
  const auto knots = std::span(curve.knots);
  const auto has_repeat = [](auto some) {
    return std::ranges::adjacent_find(some, std::greater_equal()) != some.end();
  };
  if (corners == 0 && repeated_control_points(curve) > 0 &&
      (has_repeat(knots.first(curve.degree + 1)) || has_repeat(knots.last(curve.degree + 1))))
    return true;
  if (!std::ranges::all_of(curve.radii, [](double radius) { return std::isfinite(radius); })) return true;
  const double longest = most_length_ratio * polyline.length + most_extra_length;
  return polyline.against != Against::params && bounds.length > longest && bound_length(bounds) > longest;
}

/// A disk is pinned by its centre.
void add_missed_pins(const Polyline& polyline, const FittedCurve& fitted, const PaddedColumns& control,
                     std::vector<std::size_t>& faults) {
  const double exactness = 2 * (polyline.frame.rounding + pin_precision);
  for (const Pin& pin : polyline.pins) {
    const VecN miss = PinShares(fitted, pin).miss(control, pin, polyline.centre_dim());
    if (pin.is_given && !(norm(miss.data(), miss.size()) <= exactness)) faults.push_back(pin.sample);
  }
  std::ranges::sort(faults);
}

/// Makes the quick bounds of the largest strays close ones, and returns the largest.
double bound_bulge(const kernels::CurveBounds& bounds, double quick_bound) {
  if (quick_bound <= small_bulge) return quick_bound;
  const double* const strays = bounds.strays + 1;
  std::uint32_t* const gaps = bounds.undecided;  // Those are all decided by now.
  double rest = 0;
  const auto large = std::span(gaps, kernels::find_large(strays, bounds.count - 1, small_bulge, gaps, rest));
  if (large.empty()) return quick_bound;
  const std::uint32_t largest = std::ranges::max(large, {}, [&](std::uint32_t gap) { return strays[gap]; });
  double bulge = measure_stray(bounds, largest + 1, small_bulge);
  const double enough = std::max(bulge * bulge_precision, small_bulge);
  if (quick_bound <= enough) return quick_bound;
  for (const std::uint32_t gap : large) {
    if (gap != largest)
      bulge = std::max(bulge, strays[gap] <= enough ? strays[gap] : measure_stray(bounds, gap + 1, enough));
  }
  return std::max(bulge, rest);
}

}  // namespace

Certifier::Certifier(const Polyline& polyline) : polyline_(&polyline) {
  if (polyline.against != Against::params) plane_ = find_plane(polyline);
}

Certificate Certifier::certify(const FittedCurve& fitted, std::size_t corners) {
  Layout layout(*polyline_, fitted.curve);
  kernels::CurveBounds bounds = layout.bound(*polyline_, fitted);
  return judge(fitted, bounds, layout.control, corners);
}

Certificate Certifier::mend_and_certify(FittedCurve& fitted, std::size_t corners) {
  Layout layout(*polyline_, fitted.curve);
  kernels::CurveBounds bounds = layout.bound(*polyline_, fitted);
  std::vector<std::size_t> missed;
  for (int round = 0; corners == 0 && round < most_relaxations; ++round) {
    if (!relax_misses(*polyline_, bounds, layout.control, fitted, missed)) break;
    bounds = layout.bound(*polyline_, fitted);
  }
  Certificate certificate = judge(fitted, bounds, layout.control, corners);
  if (!certificate.faults.empty() && !missed.empty()) {
    certificate.faults.insert(certificate.faults.end(), missed.begin(), missed.end());
    std::ranges::sort(certificate.faults);
  }
  return certificate;
}

Certificate Certifier::judge(const FittedCurve& fitted, kernels::CurveBounds& bounds, const PaddedColumns& control,
                             std::size_t corners) {
  const Polyline& polyline = *polyline_;
  if (is_malformed(polyline, fitted.curve, bounds, corners)) return {.malformed = true};

  Certificate certificate;
  // A curve that has crossed itself is likely to do so again, and its strays can wait until it does not.
  const bool crossings_first = is_known_simple_ && bounds.worst_miss <= bounds.limit;
  if (crossings_first) find_crossings(bounds, certificate);
  if (certificate.crosses) return certificate;

  double worst_stray = bounds.worst_stray;
  for (const std::size_t i : std::span(bounds.undecided, bounds.undecided_count)) {
    if (!(bounds.misses[i] <= bounds.limit)) {
      certificate.faults.push_back(i);
    } else if (const auto stray = i > 0 ? bound_stray(bounds, i) : 0) {
      bounds.strays[i] = *stray;
      worst_stray = std::max(worst_stray, *stray);
    } else {
      certificate.faults.push_back(i - 1);
    }
  }
  if (!polyline.pins.empty()) add_missed_pins(polyline, fitted, control, certificate.faults);
  // Mending a stray seldom mends a crossing, so both are sought at once.
  if (!crossings_first && (certificate.holds() || bounds.worst_miss <= bounds.limit))
    find_crossings(bounds, certificate);
  if (!certificate.holds()) return certificate;
  const double worst = std::max(bounds.worst_miss, polyline.against == Against::polyline ? worst_stray : 0);
  certificate.max_error = std::min(worst + polyline.frame.rounding, 1.0) * polyline.frame.unit;
  const double bulge = std::max(bound_bulge(bounds, worst_stray), bounds.worst_miss) + polyline.frame.rounding;
  certificate.max_bulge = (polyline.against == Against::polyline ? std::min(bulge, 1.0) : bulge) * polyline.frame.unit;
  return certificate;
}

void Certifier::find_crossings(const kernels::CurveBounds& bounds, Certificate& certificate) {
  if (!plane_) return;
  if (!is_known_simple_) {
    if (crossing_spans(*polyline_, *plane_, bounds, true).empty()) return;
    if (touches_itself(*polyline_, *plane_, tiny_loop)) return plane_.reset();
    is_known_simple_ = true;
  }
  const double *const knots = bounds.knots + bounds.shape.degree, *const params = bounds.params;
  std::vector<std::size_t> faults;
  for (const std::size_t span : crossing_spans(*polyline_, *plane_, bounds, false)) {
    std::size_t sample = std::upper_bound(params + 1, params + bounds.count - 1, knots[span]) - params - 1;
    if (!faults.empty()) sample = std::max(sample, faults.back() + 1);
    for (; sample + 1 < bounds.count && params[sample] < knots[span + 1]; ++sample) faults.push_back(sample);
  }
  if (faults.empty()) return;
  certificate.crosses = true;
  certificate.faults.insert(certificate.faults.end(), faults.begin(), faults.end());
  std::ranges::sort(certificate.faults);
}

bool Certifier::allow_all_exemptions() {
  if (!plane_ || !(touches_itself(*polyline_, *plane_, 0) || tangents_force_contact(*polyline_, *plane_))) return false;
  plane_.reset();
  return true;
}

}  // namespace batten::engine::fit
