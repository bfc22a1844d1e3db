#include "engine/extend/extend.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class ExtendOperation : public Operation {
 public:
  Signature signature() const override {
    return {
        "Extend curves through target points, or curves and surfaces by a length, leaving the originals as they are.",
        {{"CURVES", {Kind::curves, Kind::surfaces}},
         {.name = "targets", .kinds = {Kind::samples}, .flag = true, .optional = true}}};
  }

  std::vector<Option> options() override {
    return {choice("method", options_.method, {"fair", "uniform", "chord", "strain"},
                   "Least bending through all targets, or the method of Lu, of Hu or of Zhang et al."),
            choice("end", options_.end, {"end", "start"}, "The end to extend."),
            option("close", options_.close, "Run on to the curve's other end, and join it smoothly."),
            option("keep-params", options_.keep_params, "Also write the parameter at which each target is reached."),
            option("length", options_.length, "In place of targets: the length to add."),
            choice("shape", options_.shape, {"smooth", "line", "arc"},
                   "With --length: continue the shape, or follow the tangent or the osculating circle."),
            choice("edge", options_.edge, {"u", "v"}, "For surfaces: the parameter along which they are extended."),
            option("tol", options_.tol, "Pass within this distance of the targets, with few control points.")};
  }

  std::vector<std::string> validate() override {
    engine::extend::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    if (const auto* surfaces = std::get_if<SurfaceBatch>(inputs.data())) {
      if (inputs.size() > 1) throw Error("surfaces are extended by --length, and not through --targets");
      return engine::extend::extend_surfaces(*surfaces, options_);
    }
    const auto& curves = std::get<CurveBatch>(inputs[0]);
    if (inputs.size() == 1) return engine::extend::extend_without_targets(curves, options_);
    return engine::extend::extend_curves(curves, std::get<SampleBatch>(inputs[1]), options_);
  }

 private:
  ExtendOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_extend_operation() { return std::make_unique<ExtendOperation>(); }

}  // namespace batten
