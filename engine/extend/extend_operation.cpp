#include "engine/extend/extend.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class ExtendOperation : public Operation {
 public:
  Signature signature() const override {
    return {
        "Extend curves smoothly through target points, leaving the originals as they are.",
        {{"CURVES", {Kind::curves}}, {.name = "targets", .kinds = {Kind::samples}, .flag = true, .optional = true}}};
  }

  std::vector<Option> options() override {
    return {choice("method", options_.method, {"fair", "uniform", "chord", "strain"},
                   "Least bending through all targets, or the method of Lu, of Hu or of Zhang et al."),
            choice("end", options_.end, {"end", "start"}, "The end to extend."),
            option("close", options_.close, "Run on to the curve's other end, and join it smoothly."),
            option("keep-params", options_.keep_params, "Also write the parameter at which each target is reached.")};
  }

  std::vector<std::string> validate() override { return {}; }

  Batch apply(std::span<Batch> inputs) const override {
    const auto& curves = std::get<CurveBatch>(inputs[0]);
    if (inputs.size() == 1) return engine::extend::close_curves(curves, options_);
    return engine::extend::extend_curves(curves, std::get<SampleBatch>(inputs[1]), options_);
  }

 private:
  ExtendOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_extend_operation() { return std::make_unique<ExtendOperation>(); }

}  // namespace batten
