#include "engine/operations/operation.hpp"
#include "engine/surface_fit/grid_fit.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten {
namespace {

class SurfaceOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Interpolate grids of points with surfaces, or approximate them within a tolerance.",
            {{"GRIDS", {Kind::grids}}}};
  }

  std::vector<Option> options() override {
    return {option("tol", options_.tol, "Approximate, with every point this near (default: interpolate)"),
            option("rel-tol", options_.rel_tol, "The same, as a share of each grid's bounding-box diagonal")};
  }

  std::vector<std::string> validate() override {
    engine::surface_fit::validate_tolerances(options_.tol, options_.rel_tol);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::surface_fit::fit_grids(std::get<GridBatch>(inputs[0]), options_);
  }

 private:
  SurfaceFitOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_surface_operation() { return std::make_unique<SurfaceOperation>(); }

}  // namespace batten
