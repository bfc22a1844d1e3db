#include "engine/operations/operation.hpp"
#include "engine/surface_fit/grid_fit.hpp"
#include "engine/surface_fit/scattered_fit.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten {
namespace {

class SurfaceOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Fit surfaces to grids of points, or to scattered points that form a height field.",
            {{"GRIDS", {Kind::grids, Kind::meshes}}}};
  }

  std::vector<Option> options() override {
    return {option("tol", options_.tol, "Approximate, with every point this near (default: interpolate a grid)"),
            option("rel-tol", options_.rel_tol,
                   "The same, as a share of each bounding-box diagonal (default for scattered points: 1e-3)"),
            choice("closed", options_.closed, {"auto", "u", "v", "both", "no"},
                   "The directions in which a grid runs round to its first row")};
  }

  std::vector<std::string> validate() override {
    engine::surface_fit::validate_tolerances(options_.tol, options_.rel_tol);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    if (const auto* meshes = std::get_if<MeshBatch>(inputs.data()))
      return engine::surface_fit::fit_meshes(*meshes, options_);
    return engine::surface_fit::fit_grids(std::get<GridBatch>(inputs[0]), options_);
  }

 private:
  SurfaceFitOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_surface_operation() { return std::make_unique<SurfaceOperation>(); }

}  // namespace batten
