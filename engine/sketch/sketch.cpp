#include "engine/sketch/sketch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/fit/fit.hpp"
#include "engine/fit/noisy_fit.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/sketch/curve_sketch.hpp"

namespace batten::engine::sketch {
namespace {

/// Curves are sketched in groups of about this many samples, whose splines share the lanes of a fit.
constexpr std::size_t samples_per_group = 16'000;

FitOptions fit_options(const SketchOptions& options) {
  return {.tol = options.tol,
          .rel_tol = options.rel_tol,
          .against = options.against,
          .closed = options.closed,
          .noise = options.noise};
}

/// A curve that is being sketched, or why it cannot be.
struct Attempt {
  std::optional<CurveSketch> sketch;
  std::optional<Failure> failure;
};

class BatchSketch {
 public:
  /// `tolerances` has one for each curve, or is empty.
  BatchSketch(const SampleBatch& samples, const SketchOptions& options, std::span<const double> tolerances)
      : samples_(samples), options_(options), fit_options_(fit_options(options)), tolerances_(tolerances) {}

  CurveBatch run() && {
    const fit::PoolInUse pool;
    for (const char* name : {"max_error", "max_bulge", "lines", "arcs", "circles", "splines"})
      curves_.report.measures[name].assign(samples_.size(), NAN);
    for (std::size_t first = 0, end = 0; first < samples_.size(); first = end) {
      while (end < samples_.size() &&
             samples_.offsets[end] - samples_.offsets[first] + (end - first) < samples_per_group)
        ++end;
      sketch_group(first, end);
    }
    return std::move(curves_);
  }

 private:
  void start(std::size_t curve, Attempt& attempt) const {
    fit::SampleView view = fit::view_curve(samples_, curve, fit_options_);
    view.radii = view.tangents = nullptr;
    if (!tolerances_.empty()) view.tol = tolerances_[curve];
    try {
      if (options_.noise) pass_on_failure(samples_.report, curve);
      attempt.sketch.emplace(view, fit_options_, options_.splines,
                             options_.noise ? samples_.report.measures.at("noise")[curve] : 0);
    } catch (const Failure& failure) {
      attempt.failure = failure;
    }
  }

  void sketch_group(std::size_t first, std::size_t end) {
    std::deque<Attempt> attempts(end - first);
    std::vector<CurveSketch*> waiting;
    SplineRequests requests;
    for (std::size_t curve = first; curve < end; ++curve) {
      Attempt& attempt = attempts[curve - first];
      start(curve, attempt);
      if (attempt.sketch && attempt.sketch->advance(requests)) waiting.push_back(&*attempt.sketch);
    }
    while (!waiting.empty()) {
      const SplineRequests asked = std::exchange(requests, {});
      const CurveBatch splines = fit::fit_samples(asked.samples, {.keep_params = true}, asked.tolerances);
      std::erase_if(waiting, [&](CurveSketch* sketch) {
        sketch->receive(splines);
        return !sketch->advance(requests);
      });
    }
    for (const Attempt& attempt : attempts) add(attempt);
  }

  void add(const Attempt& attempt) {
    const std::size_t curve = curves_.size();
    curves_.against.push_back(against_for(samples_, curve, options_.against));
    if (attempt.failure) return curves_.push_failure(attempt.failure->status(), attempt.failure->what());
    if (!attempt.sketch) return;
    const Sketch sketch = attempt.sketch->result();
    curves_.push_back(sketch.curve);
    curves_.segment_kinds.insert(curves_.segment_kinds.end(), sketch.kinds.begin(), sketch.kinds.end());
    curves_.segment_params.insert(curves_.segment_params.end(), sketch.params.begin(), sketch.params.end());
    curves_.segment_offsets.back() = curves_.segment_kinds.size();
    const auto count = [&](SegmentKind kind) { return double(std::ranges::count(sketch.kinds, kind)); };
    const double circles = sketch.is_circle ? 1 : 0;
    auto& measures = curves_.report.measures;
    measures["max_error"][curve] = sketch.max_error;
    measures["max_bulge"][curve] = sketch.max_bulge;
    measures["lines"][curve] = count(SegmentKind::line);
    measures["arcs"][curve] = count(SegmentKind::arc) - circles;
    measures["circles"][curve] = circles;
    measures["splines"][curve] = count(SegmentKind::spline);
  }

  const SampleBatch& samples_;
  const SketchOptions& options_;
  FitOptions fit_options_;
  std::span<const double> tolerances_;
  CurveBatch curves_{.dim = samples_.dim, .names = samples_.names, .contract = 2, .segment_offsets = {0}};
};

void warn_of_ignored_columns(const SampleBatch& samples, const SketchOptions& options, Report& report) {
  const auto warn = [&](const std::vector<double>& column, bool is_used, const char* message) {
    if (!is_used && std::ranges::any_of(column, [](double value) { return !std::isnan(value); }))
      report.warnings[message] = 0;
  };
  warn(samples.radii, false, "the samples' radii were ignored; sketch follows their centres");
  warn(samples.tangents, false, "the samples' tangents were ignored; fit follows them");
  warn(samples.derivatives, false, "the samples' derivatives were ignored; interpolate and hermite use them");
  warn(samples.weights, options.noise.has_value(),
       "the samples' weights were ignored; sketch uses them only with --noise");
}

CurveBatch sketch_noisy_samples(const SampleBatch& raw, const SketchOptions& options) {
  FitOptions cleaning = fit_options(options);
  cleaning.corners = cleaned_corners;
  const fit::CleanedInput input = fit::clean_for_fit(raw, cleaning, tolerance_per_noise);
  const Report& report = input.cleaned.samples.report;
  CurveBatch curves = BatchSketch(input.cleaned.samples, options, input.tolerances).run();
  for (const char* name : {"noise", "outliers"}) {
    if (report.measures.contains(name)) curves.report.measures[name] = report.measures.at(name);
  }
  add_messages(curves.report, report);
  return curves;
}

}  // namespace

SketchOptions validated(SketchOptions options) {
  if (options.against == Against::params)
    throw OptionError("sketch takes --against samples, polyline or auto; lines and arcs have parameters of their own");
  options.rel_tol = fit::validated(fit_options(options)).rel_tol;
  return options;
}

CurveBatch sketch_batch(const SampleBatch& samples, const SketchOptions& given) {
  const SketchOptions options = validated(given);
  check_layout(samples);
  if (!samples.points.empty() && samples.dim != 2 && samples.dim != 3) {
    throw Error(fmt::format(
        "sketch takes curves in 2 or 3 dimensions, and these have {}; --columns picks some, and fit takes any",
        samples.dim));
  }
  CurveBatch curves = options.noise ? sketch_noisy_samples(samples, options) : BatchSketch(samples, options, {}).run();
  warn_of_ignored_columns(samples, options, curves.report);
  return curves;
}

}  // namespace batten::engine::sketch

batten::CurveBatch batten::sketch(const SampleBatch& samples, const SketchOptions& options) {
  return on_all_cores(engine::sketch::sketch_batch, options, samples);
}
