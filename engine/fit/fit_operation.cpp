#include "batten/fit.hpp"
#include "engine/clean/noise_option.hpp"
#include "engine/core/batches.hpp"
#include "engine/fit/fit.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class FitOperation final : public Operation {
 public:
  Signature signature() const override {
    return {"Approximate sampled curves by B-splines with few control points, within a guaranteed tolerance.",
            {{"IN", {Kind::samples}}}};
  }

  std::vector<Option> options() override {
    return {
        option("tol", options_.tol, "The tolerance, in the units of the points"),
        option("rel-tol", options_.rel_tol, "The tolerance, as a share of each curve's bounding-box diagonal"),
        choice("effort", options_.effort, {"fast", "balanced", "best"}, "How long to search for fewer control points"),
        option("degree", options_.degree, "The degree, from 1 to 7"),
        choice(
            "against", options_.against, against_names(),
            "What the tolerance is measured against; auto is polyline for mesh sections and polylines, else samples"),
        option("corners", options_.corners, "Keep a sharp corner where the data turn by more than this many degrees"),
        choice("closed", options_.closed, {"auto", "yes", "no"}, "Which curves are closed"),
        option("control-points", options_.control_points,
               "In place of a tolerance: give each curve exactly this many control points"),
        choice("knots", options_.knots, {"free", "uniform"},
               "With --control-points: place the knots freely, or give all curves the same"),
        option("keep-params", options_.keep_params, "Store the parameter at which the curve passes each sample"),
        engine::clean::noise_option(options_.noise,
                                    "Clean the samples of this much noise first. The default tolerance is half of it"),
    };
  }

  std::vector<std::string> validate() override {
    const bool has_tolerance = options_.control_points || options_.tol || options_.rel_tol || options_.noise;
    options_ = engine::fit::validated(options_);
    if (has_tolerance) return {};
    return {"no tolerance was given, so it is --rel-tol 1e-3"};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::fit::fit_batch(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  FitOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_fit_operation() { return std::make_unique<FitOperation>(); }

}  // namespace batten
