#include "engine/core/batches.hpp"
#include "engine/loft/stack.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class LoftOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Fit one surface through a stack of sampled sections.", {{"SECTIONS", {Kind::samples}}}, Feed::whole};
  }

  std::vector<Option> options() override {
    Option against = choice(
        "against", options_.against, against_names(),
        "Keep the tolerance at the samples, or all along the lines between them; auto is polyline for mesh sections");
    std::erase(against.choices, "params");
    return {
        option("tol", options_.tol, "Every sample ends this near the surface"),
        option("rel-tol", options_.rel_tol, "The same, as a share of the largest section's diagonal (default 1e-3)"),
        against, choice("closed", options_.closed, {"auto", "yes", "no"}, "Whether the sections are closed"),
        option("spacing", options_.spacing, "Stack 2D sections along z, this far apart")};
  }

  std::vector<std::string> validate() override {
    engine::loft::validate(options_);
    if (options_.tol || options_.rel_tol) return {};
    options_.rel_tol = 1e-3;
    return {"no tolerance was given, so it is --rel-tol 1e-3"};
  }

  Batch apply(std::span<Batch> inputs) const override { return loft(std::get<SampleBatch>(inputs[0]), options_); }

 private:
  LoftOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_loft_operation() { return std::make_unique<LoftOperation>(); }

}  // namespace batten
