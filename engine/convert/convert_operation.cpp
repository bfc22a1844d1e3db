#include "engine/convert/convert.hpp"
#include "engine/core/batches.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class ConvertOperation : public Operation {
 public:
  Signature signature() const override {
    std::vector<Kind> kinds{Kind::curves, Kind::surfaces};
    if (!edits()) kinds.insert(kinds.end(), {Kind::samples, Kind::grids, Kind::meshes});
    return {"Copy data to another file format, or change the degree and knots of splines.", {{"IN", kinds}}};
  }

  std::vector<Option> options() override {
    return {option("bezier", options_.bezier, "Write composite Bezier curves or patches."),
            option("degree", options_.degree, "Raise the degree to this."),
            option("simplify", options_.simplify, "Remove knots while the spline moves by at most this distance.")};
  }

  std::vector<std::string> validate() override {
    engine::convert::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    if (const auto* curves = std::get_if<CurveBatch>(inputs.data()))
      return engine::convert::convert_curves(*curves, options_);
    if (const auto* surfaces = std::get_if<SurfaceBatch>(inputs.data()))
      return engine::convert::convert_surfaces(*surfaces, options_);
    if (edits()) {
      throw Error(std::string("--bezier, --degree and --simplify need splines, not ") + kind_name(kind_of(inputs[0])));
    }
    return std::move(inputs[0]);
  }

 private:
  bool edits() const { return options_.bezier || options_.degree || options_.simplify; }

  ConvertOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_convert_operation() { return std::make_unique<ConvertOperation>(); }

}  // namespace batten
