#include "batten/verify.hpp"

#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/clean/noise_option.hpp"
#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "engine/fit/noisy_fit.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/sketch/sketch.hpp"
#include "engine/verify/checks.hpp"
#include "engine/verify/verifier.hpp"

namespace batten {
namespace engine::verify {
namespace {

void validate_options(const VerifyOptions& options) {
  if (options.tol ? options.rel_tol.has_value() : !options.rel_tol && !options.noise)
    throw OptionError("verify needs either --tol or --rel-tol");
  const double tol = options.tol.value_or(options.rel_tol.value_or(1));
  if (options.noise) clean::validate({*options.noise});
  if (!(tol > 0 && std::isfinite(tol))) throw OptionError("the tolerance must be finite and above 0");
  const double corners = options.corners.value_or(0);
  if (!(corners >= 0 && corners <= 180)) throw OptionError("--corners must be from 0 to 180 degrees");
  if (options.contract && *options.contract != 1 && *options.contract != 2)
    throw OptionError("--contract must be 1 or 2");
}

Verdict judge_failure(const Subject& subject, Status status) {
  const bool hopeless = subject.flaw != nullptr || subject.tol < 64 * subject.rounding ||
                        (subject.params != nullptr && params_allow_no_curve(subject));
  if (status != Status::ok && hopeless) return {};
  return {Breach::no_curve, fmt::format("it is missing, with the status {}", to_string(status))};
}

Verdict judge_curve(Subject& subject, const CurveBatch& curves, std::size_t index, const VerifyOptions& options) {
  const Curve curve = curves[index];
  std::vector<SketchSegment> parts;
  if (subject.flaw != nullptr) return {Breach::no_curve, fmt::format("its samples {}", subject.flaw)};
  if (subject.space.has_radius && curve.radii.empty())
    return {Breach::no_curve, "its samples have radii, and it has none"};
  try {
    validate(curve);
    parts = measure_segments(curves, index, curve);
  } catch (const Error& error) {
    return {Breach::no_curve, error.what()};
  }
  const Path path(curve, subject.space);
  if (!parts.empty()) subject.corners = corners_of_sketch(subject, path, parts);
  Verdict verdict =
      parts.empty() ? check_ends(subject, curve, path, options.corners.has_value()) : check_sketch_ends(subject, path);
  if (verdict.holds() && parts.empty()) verdict = check_smoothness(subject, curve, path, options.corners);
  if (!verdict.holds()) return verdict;
  if (options.against == Against::params) return check_at_params(subject, curve, path);
  verdict = check_distances(subject, curve, path);
  if (!verdict.holds() || options.contract == 1) return verdict;
  const Verdict crossing = check_crossings(subject, path);
  return crossing.holds() ? verdict : crossing;
}

/// The options with what they leave to the result filled in, for one curve.
VerifyOptions options_for(VerifyOptions options, const CurveBatch& curves, std::size_t curve) {
  if (options.against == Against::automatic && !curves.against.empty()) options.against = curves.against[curve];
  if (options.against == Against::automatic) options.against = Against::samples;
  options.contract = options.contract.value_or(curves.contract);
  return options;
}

class Verifier : public Operation {
 public:
  Signature signature() const override {
    return {"Check that fitted or sketched curves keep the tolerance contract.",
            {{"SAMPLES", {Kind::samples}}, {"RESULT", {Kind::curves}}}};
  }

  std::vector<Option> options() override {
    return {option("tol", options_.tol, "The tolerance, in the units of the points"),
            option("rel-tol", options_.rel_tol, "The tolerance, as a share of each curve's bounding-box diagonal"),
            choice("against", options_.against, against_names(), "What it is measured against; auto follows RESULT"),
            option("corners", options_.corners, "The --corners of the fit (default: as RESULT records)"),
            choice("closed", options_.closed, {"auto", "yes", "no"},
                   "The --closed of the fit (default: as RESULT records)"),
            clean::noise_option(options_.noise, "The --noise of the fit (default: as RESULT records)"),
            option("contract", options_.contract,
                   "The version of the contract, 1 or 2 (default: as RESULT records, else 1)")};
  }

  std::vector<std::string> validate() override {
    validate_options(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    CurveBatch curves = std::move(std::get<CurveBatch>(inputs[1]));
    const std::vector<Verdict> verdicts = batten::verify(std::get<SampleBatch>(inputs[0]), curves, options_);
    curves.report = {};
    std::vector<double>& errors = curves.report.measures["max_error"];
    for (const Verdict& verdict : verdicts) {
      if (!verdict.holds()) curves.report.reasons[errors.size()] = verdict.reason;
      curves.report.status.push_back(verdict.holds() ? Status::ok : Status::invalid_curve);
      errors.push_back(verdict.max_error);
    }
    return curves;
  }

 private:
  VerifyOptions options_;
};

}  // namespace
}  // namespace engine::verify

std::vector<Verdict> verify(const SampleBatch& samples, const CurveBatch& curves, const VerifyOptions& options) {
  engine::verify::validate_options(options);
  check_layout(samples);
  check_layout(curves);
  if (samples.size() != curves.size()) {
    throw Error(fmt::format("there are samples of {} curves, but {} splines", samples.size(), curves.size()));
  }
  if (samples.dim != curves.dim && !samples.points.empty() && !curves.control_points.empty()) {
    throw Error(fmt::format("the samples have {} dimensions, but the splines have {}", samples.dim, curves.dim));
  }
  const bool follows_params =
      options.against == Against::automatic && std::ranges::count(curves.against, Against::params) > 0;
  if ((options.against == Against::params || follows_params) && samples.params.empty() && !samples.points.empty()) {
    throw Error("--against params needs a parameter for each sample, and the samples have none");
  }
  std::optional<engine::fit::CleanedInput> input;
  if (options.noise) {
    const bool is_sketch = !curves.segment_offsets.empty();
    const double share = is_sketch ? engine::sketch::tolerance_per_noise : engine::fit::tolerance_per_noise;
    const FitOptions fitted{.tol = options.tol,
                            .rel_tol = options.rel_tol,
                            .corners = is_sketch ? engine::sketch::cleaned_corners : options.corners,
                            .closed = options.closed,
                            .noise = options.noise};
    input = samples.report.measures.contains("noise") ? engine::fit::as_cleaned(samples, fitted, share)
                                                      : engine::fit::clean_for_fit(samples, fitted, share);
  }
  std::vector<Verdict> verdicts(curves.size());
  parallel_for(curves.size(), [&](std::size_t i) {
    VerifyOptions own = engine::verify::options_for(options, curves, i);
    if (input && !input->tolerances.empty()) own.tol = input->tolerances[i];
    engine::verify::Subject subject(input ? input->cleaned.samples : samples, i, own,
                                    !curves.segment_offsets.empty() && curves.radii.empty());
    const Status status = i < curves.report.status.size() ? curves.report.status[i] : Status::ok;
    verdicts[i] = curves.offsets[i] == curves.offsets[i + 1] ? engine::verify::judge_failure(subject, status)
                                                             : engine::verify::judge_curve(subject, curves, i, own);
  });
  return verdicts;
}

Verdict verify_course(const SampleBatch& one_curve, const Curve& curve, double tol, Against against) {
  const engine::verify::Subject subject(one_curve, 0, {.tol = tol, .against = against, .contract = 2}, false);
  const engine::verify::Path path(curve, subject.space);
  const Verdict verdict = check_distances(subject, curve, path);
  return verdict.holds() ? check_crossings(subject, path) : verdict;
}

std::unique_ptr<Operation> make_verifier() { return std::make_unique<engine::verify::Verifier>(); }

}  // namespace batten
