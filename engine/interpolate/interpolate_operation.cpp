#include "engine/interpolate/interpolate.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class InterpolateOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Draw splines exactly through samples, with their tangents and radii.", {{"IN", {Kind::samples}}}};
  }

  std::vector<Option> options() override {
    return {option("degree", options_.degree, "The degree, 1 to 7."),
            choice("params", options_.params, {"chord", "centripetal", "uniform", "given"},
                   "Step the parameter by the chord, by its square root or by 1, or take it from the input."),
            choice("ends", options_.ends, {"not-a-knot", "natural", "clamped"},
                   "The condition at an end with no tangent: no knot at the next sample, no bending, or no speed."),
            choice("closed", options_.closed, {"auto", "yes", "no"},
                   "Make periodic curves. auto follows the input, or closes the curves that repeat their first point."),
            option("corners", options_.corners,
                   "Keep a sharp corner where the samples turn by more than this many degrees.")};
  }

  std::vector<std::string> validate() override {
    engine::interpolate::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::interpolate::interpolate_batch(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  InterpolateOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_interpolate_operation() { return std::make_unique<InterpolateOperation>(); }

}  // namespace batten
