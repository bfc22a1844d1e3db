#include "engine/fit/count/count.hpp"
#include "engine/fit/split/sample_params.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <queue>
#include <utility>

#include "batten/toolkit.hpp"
#include "engine/core/batches.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/validate.hpp"
#include "engine/fit/certify/certify.hpp"
#include "engine/fit/count/bracket.hpp"
#include "engine/fit/count/refine.hpp"
#include "engine/fit/prepare/corners.hpp"
#include "engine/fit/results.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::engine::fit {
namespace {

/// Just enough to settle a control point that no row does. A curve that crosses itself is fitted again, each time with
/// this many times the stiffness, until it is too stiff to follow the samples at all.
constexpr double least_stiffness = 1e-9, first_stiffness = 1e-3, stiffening = 10, most_stiffness = 1e6;

/// Corners that show at this fraction of the curve's size are kept, however large the error.
constexpr double corner_rel_tol = 1e-2;

/// Of the knots inside the curve, those of the degree's multiplicity.
std::size_t corner_count(const Curve& curve) {
  const std::size_t spans = breakpoints(curve).size() - 1, degree = curve.degree;
  return degree > 1 ? (curve.size() - degree - spans) / (degree - 1) : 0;
}

/// The knots that cut the longest spans into equal parts, until there are `added` more.
std::vector<double> knots_to_add(const Curve& curve, std::size_t added) {
  const std::vector<double> breaks = breakpoints(curve);
  std::vector<int> parts(breaks.size() - 1, 1);
  std::priority_queue<std::pair<double, std::size_t>> longest;
  for (std::size_t i = 0; i < parts.size(); ++i) longest.emplace(breaks[i + 1] - breaks[i], i);
  for (; added > 0; --added) {
    const std::size_t i = longest.top().second;
    longest.pop();
    longest.emplace((breaks[i + 1] - breaks[i]) / ++parts[i], i);
  }
  std::vector<double> knots;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (int k = 1; k < parts[i]; ++k) knots.push_back(std::lerp(breaks[i], breaks[i + 1], double(k) / parts[i]));
  }
  return knots;
}

/// Maps parameters to 0 to 1, so that the increasing `breaks` become evenly spaced.
std::vector<double> evened(std::vector<double> params, const std::vector<double>& breaks) {
  for (double& param : params) {
    const std::size_t i = std::upper_bound(breaks.begin() + 1, breaks.end() - 1, param) - breaks.begin() - 1;
    param = std::min((double(i) + (param - breaks[i]) / (breaks[i + 1] - breaks[i])) / double(breaks.size() - 1), 1.0);
  }
  return params;
}

class CountedFit {
 public:
  CountedFit(const SampleView& samples, const FitOptions& options)
      : options_(options), count_(options.control_points.value_or(0)) {
    SampleView coarse = samples;
    coarse.tol = HUGE_VAL;  // The frame then takes the curve's own size as its unit.
    make_polyline(polyline_, coarse, options);
    set_limits(polyline_);
    expect_enough_control_points();
  }

  CurveResult run(const std::optional<LooseFit>& loose) {
    const int passes = options_.effort == Effort::fast ? 8 : options_.effort == Effort::balanced ? 20 : 100;
    const bool is_uniform = options_.knots == Knots::uniform;
    if (options_.corners && (loose ? corner_count(loose->curve) : 0) < corners_to_keep(loose ? loose->tol : HUGE_VAL)) {
      throw Failure(Status::no_solution, fmt::format("{} control points are too few for its corners", count_));
    }
    if (loose && !is_uniform) {
      Curve curve =
          insert_knots(loose->curve, knots_to_add(loose->curve, count_ - distinct_control_points(loose->curve)));
      try_knots(curve.knots, loose->params, {passes, least_stiffness});
      offer({std::move(curve), padded_params(polyline_, loose->params)}, loose->tol);
    } else if (loose && polyline_.against != Against::params) {
      try_knots(uniform_knots(), evened(loose->params, breakpoints(loose->curve)), {passes, least_stiffness});
    }
    if (is_uniform || !best_) try_knots(uniform_knots(), plain_params(), {passes, least_stiffness});
    for (double stiffness = first_stiffness; !best_ && stiffness <= most_stiffness; stiffness *= stiffening) {
      try_knots(uniform_knots(), plain_params(), {passes, stiffness});
    }
    if (best_) return std::move(*best_);
    throw Failure(Status::no_solution,
                  fmt::format("with {} control points it would {}", count_,
                              polyline_.pins.empty() ? "cross itself" : "miss a pin or cross itself"));
  }

 private:
  void expect_enough_control_points() const {
    const SampleView& samples = polyline_.samples;
    const Frame& frame = polyline_.frame;
    std::size_t pins = 0;
    VecN last = polyline_.sample_point(0);
    for (const Pin& pin : polyline_.pins)
      pins += std::exchange(last, pin.point) != pin.point && pin.sample + 1 < samples.count ? 1 : 0;
    const std::size_t tangents =
        polyline_.degree == 1 ? 0 : int(frame.start_tangent.has_value()) + int(frame.end_tangent.has_value());
    const std::size_t needed = samples.closed ? std::max<std::size_t>(pins, 3) : pins + 2 + tangents;
    if (count_ >= needed) return;
    throw Failure(Status::no_solution, fmt::format("{} control points are too few for {}: it needs at least {}", count_,
                                                   pins > 0         ? "its pinned samples"
                                                   : samples.closed ? "a closed curve"
                                                                    : "its end tangents",
                                                   needed));
  }

  /// A fit measures turns over a few tolerances, so one that is looser than `corner_rel_tol` may overlook corners.
  std::size_t corners_to_keep(double tol) const {
    SampleView samples = polyline_.samples;
    samples.tol = corner_rel_tol * polyline_.frame.unit;
    if (tol <= samples.tol || polyline_.degree == 1) return 0;
    Polyline polyline;
    make_polyline(polyline, samples, options_);
    const auto corners = find_corners(polyline, options_.corners.value_or(0));
    return corners.size() - std::ranges::count(corners, 0U);
  }

  std::vector<double> uniform_knots() const {
    const SampleView& samples = polyline_.samples;
    Interval range{0, 1};
    if (samples.params != nullptr)
      range = {samples.params[0], param_of(samples, samples.count - (samples.closed ? 0 : 1))};
    const std::size_t spans = samples.closed ? count_ : count_ - polyline_.degree;
    std::vector<double> starts;
    for (std::size_t k = 0; k < spans; ++k)
      starts.push_back(std::lerp(range.start, range.end, double(k) / double(spans)));
    return samples.closed ? periodic_knots(starts, range.end, polyline_.degree)
                          : clamped_knots(std::span(starts).subspan(1), range, polyline_.degree);
  }

  /// By chord length. Where pins take a good part of the control points, they are spread evenly among the knots.
  std::vector<double> plain_params() const {
    const SampleView& samples = polyline_.samples;
    if (samples.params != nullptr) return {samples.params, samples.params + samples.count};
    std::vector<double> params{0};
    for (std::size_t i = 1; i < samples.count + (samples.closed ? 1 : 0); ++i) {
      params.push_back(params.back() + distance(polyline_.sample_point(i - 1).data(), polyline_.sample_point(i).data(),
                                                polyline_.frame.dim));
    }
    std::vector<double> breaks{0};
    for (const Pin& pin : polyline_.pins) {
      const double param = params[pin.sample];
      if (4 * polyline_.pins.size() > count_ && param > breaks.back() && param < params.back()) breaks.push_back(param);
    }
    breaks.push_back(params.back());
    params.resize(samples.count);
    return evened(std::move(params), breaks);
  }

  void try_knots(std::vector<double> knots, std::span<const double> params, RefineOptions options) {
    Refined refined = refine(polyline_, std::move(knots), params, options);
    offer(std::move(refined.fitted), refined.error);
  }

  /// Keeps the curve if it keeps the contract at a tighter tolerance than the best so far. The search for that
  /// tolerance starts at `estimate`.
  void offer(FittedCurve fitted, double estimate) {
    constexpr double first_margin = 1.02, growth = 1.3;
    const double least = 64 * std::max(polyline_.frame.rounding, double_epsilon) * polyline_.frame.unit;
    const std::size_t corners = corner_count(fitted.curve);
    SampleView samples = polyline_.samples;
    for (double tol = std::max(first_margin * estimate, least);
         tol < std::min(best_tol_, growth * polyline_.frame.unit); tol *= growth) {
      samples.tol = tol;
      Polyline polyline;
      make_polyline(polyline, samples, options_);
      set_limits(polyline);
      const Certificate certificate = Certifier(polyline).certify(fitted, corners);
      if (certificate.crosses) return;
      if (!certificate.holds()) continue;
      best_tol_ = tol;
      best_ = {std::move(fitted), certificate.max_error, certificate.max_bulge};
      return;
    }
  }

  const FitOptions& options_;
  std::size_t count_;
  Polyline polyline_;
  std::optional<CurveResult> best_;
  double best_tol_ = HUGE_VAL;
};

}  // namespace

CurveBatch fit_with_count(const SampleBatch& samples, const FitOptions& options) {
  // Given parameters and uniform knots leave the usual fitter nothing to choose.
  const bool is_settled = options.knots == Knots::uniform && options.against == Against::params;
  const auto loose =
      is_settled ? std::vector<std::optional<LooseFit>>(samples.size()) : tightest_fits(samples, options);
  Results results(samples, options);
  std::mutex mutex;
  parallel_for(samples.size(), [&](std::size_t i) {
    const PoolInUse pool;
    CurveResult result;
    try {
      result = CountedFit(view_curve(samples, i, options), options).run(loose[i]);
    } catch (const Failure& failure) {
      result.failure = failure;
    }
    const std::lock_guard lock(mutex);
    results.set(i, result);
  });
  CurveBatch curves = results.take();
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (std::cmp_greater(item_points(curves, i), options.control_points.value_or(0)))
      ++curves.report.notes["a closed curve stores its first control points again at its end, beyond the count"];
  }
  return curves;
}

}  // namespace batten::engine::fit
