#include "batten/slice.hpp"
#include "engine/operations/operation.hpp"
#include "engine/slice/planes.hpp"

namespace batten {
namespace {

class SliceOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Cut a mesh or a point cloud with parallel planes into ordered polylines.",
            {{"MESH_OR_CLOUD", {Kind::meshes}}},
            Feed::whole};
  }

  std::vector<Option> options() override {
    return {choice("axis", options_.axis, {"x", "y", "z"}, "The axis that the planes cut across (default x)"),
            option("normal", options_.normal, "The planes' normal X,Y,Z, in place of --axis"),
            option("count", options_.count, "This many evenly spaced planes"),
            option("step", options_.step, "Planes this far apart"),
            option("at", options_.at, "Planes at these heights H1,H2,... along the normal"),
            option("gap", options_.gap, "Join loose ends that are this near (default: chosen from the data)"),
            option("thickness", options_.thickness, "Of the slab taken from a cloud (default: chosen from the data)"),
            option("longest", options_.longest, "Keep only the longest curve of each plane, as a loft needs")};
  }

  std::vector<std::string> validate() override {
    engine::slice::validate(options_);
    if (options_.axis || !options_.normal.empty()) return {};
    options_.axis = Axis::x;
    return {"no --axis or --normal was given, so it is --axis x"};
  }

  Batch apply(std::span<Batch> inputs) const override { return slice(std::get<MeshBatch>(inputs[0]), options_); }

 private:
  SliceOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_slice_operation() { return std::make_unique<SliceOperation>(); }

}  // namespace batten
