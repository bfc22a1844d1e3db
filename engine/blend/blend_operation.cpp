#include "engine/blend/bridge.hpp"
#include "engine/core/batches.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class BlendOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Extend each first curve or surface across a gap until it joins the second smoothly.",
            {{"FIRST", {Kind::curves, Kind::surfaces}}, {"SECOND", {Kind::curves, Kind::surfaces}}}};
  }

  std::vector<Option> options() override {
    return {option("continuity", options_.continuity, "1, 2 or 3, for a G1, G2 or G3 seam"),
            option("beta", options_.beta, "The speed at the seam over the second's (default: least bending energy)"),
            choice("edge", options_.edge, {"u", "v"}, "For surfaces: the parameter along which the first is extended"),
            choice("method", options_.method, {"fair", "liu"},
                   "Least variation of curvature, or the method of Liu et al. (default: fair, or liu with --beta)"),
            choice("ends", options_.ends, {"given", "nearest"},
                   "Join the first's end to the second's start, or the nearest ends or edges"),
            option("setback", options_.setback, "Cut curves that meet or cross back by this length first"),
            choice("keep", options_.keep, {"first", "second", "both"},
                   "Write the extended first curve, the shortened second, or both as one")};
  }

  std::vector<std::string> validate() override {
    engine::blend::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    if (kind_of(inputs[0]) != kind_of(inputs[1])) {
      throw Error(std::string(kind_name(kind_of(inputs[0]))) + " cannot be blended with " +
                  kind_name(kind_of(inputs[1])));
    }
    if (const auto* curves = std::get_if<CurveBatch>(inputs.data())) {
      return engine::blend::blend_curves(*curves, std::get<CurveBatch>(inputs[1]), options_);
    }
    return engine::blend::blend_surfaces(std::get<SurfaceBatch>(inputs[0]), std::get<SurfaceBatch>(inputs[1]),
                                         options_);
  }

 private:
  BlendOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_blend_operation() { return std::make_unique<BlendOperation>(); }

}  // namespace batten
