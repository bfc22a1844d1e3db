#include "engine/clean/noise_option.hpp"
#include "engine/core/batches.hpp"
#include "engine/operations/operation.hpp"
#include "engine/sketch/sketch.hpp"

namespace batten {
namespace {

class SketchOperation final : public Operation {
 public:
  Signature signature() const override {
    return {"Split sampled curves into lines, arcs and circles, within a guaranteed tolerance.",
            {{"IN", {Kind::samples}}}};
  }

  std::vector<Option> options() override {
    return {
        option("tol", options_.tol, "The tolerance, in the units of the points"),
        option("rel-tol", options_.rel_tol, "The tolerance, as a share of each curve's bounding-box diagonal"),
        choice(
            "against", options_.against, against_names(),
            "What the tolerance is measured against; auto is polyline for mesh sections and polylines, else samples"),
        engine::clean::noise_option(options_.noise,
                                    "Clean the samples of this much noise first. The default tolerance is twice that"),
        choice("closed", options_.closed, {"auto", "yes", "no"}, "Which curves are closed"),
        choice("splines", options_.splines, {"no", "yes"},
               "Whether stretches that are neither lines nor arcs become splines")};
  }

  std::vector<std::string> validate() override {
    const bool has_tolerance = options_.tol || options_.rel_tol || options_.noise;
    options_ = engine::sketch::validated(options_);
    if (has_tolerance) return {};
    return {"no tolerance was given, so it is --rel-tol 1e-3"};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::sketch::sketch_batch(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  SketchOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_sketch_operation() { return std::make_unique<SketchOperation>(); }

}  // namespace batten
