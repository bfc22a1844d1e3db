#include "engine/core/batches.hpp"
#include "engine/loft/stack.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

/// Several meshes are the parts of one. Several clouds are sections, each with its points in order.
SurfaceBatch loft_meshes(const MeshBatch& batch, const LoftOptions& options) {
  const auto is_cloud = [](const Mesh& mesh) { return mesh.triangles.empty(); };
  if (batch.size() > 1 && std::ranges::all_of(batch.meshes, is_cloud)) {
    SampleBatch sections{.dim = 3, .names = batch.names};
    for (const Mesh& cloud : batch.meshes) {
      sections.points.insert(sections.points.end(), cloud.vertices.begin(), cloud.vertices.end());
      sections.offsets.push_back(sections.points.size() / 3);
    }
    return loft(sections, options);
  }
  Mesh whole;
  for (std::size_t i = 0; i < batch.size() && batch.size() > 1; ++i) append_mesh(whole, batch.meshes[i]);
  SurfaceBatch result = loft(batch.size() == 1 ? batch.meshes[0] : whole, options);
  if (!options.axis && options.normal.empty())
    result.report.notes.emplace("no --axis or --normal was given, so it is --axis x", 0);
  return result;
}

class LoftOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Fit surfaces through a stack of sections, or along a mesh.",
            {{"SECTIONS", {Kind::samples, Kind::curves, Kind::meshes}}},
            Feed::whole};
  }

  std::vector<Option> options() override {
    Option against = choice(
        "against", options_.against, against_names(),
        "Keep the tolerance at the samples, or all along the lines between them; auto is polyline for mesh sections");
    std::erase(against.choices, "params");
    return {
        option("tol", options_.tol, "The surfaces end this near every sample, or the mesh"),
        option("rel-tol", options_.rel_tol,
               "The same, as a share of the diagonal of the mesh or the largest section (default 1e-3)"),
        against,
        choice("closed", options_.closed, {"auto", "yes", "no"}, "Whether the sections are closed"),
        option("spacing", options_.spacing, "Stack 2D sections along z, this far apart"),
        choice("axis", options_.axis, {"x", "y", "z"}, "For a mesh: the axis that the planes cut across (default x)"),
        option("normal", options_.normal, "The planes' normal X,Y,Z, in place of --axis"),
        option("corners", options_.corners, "Keep a crease where sections turn by more than this many degrees"),
        option("ruled", options_.ruled, "Join neighbouring sections by straight lines"),
        option("solid", options_.solid, "Close the tubes with flat faces, so that STEP gets solids")};
  }

  std::vector<std::string> validate() override {
    engine::loft::validate(options_);
    if (options_.tol || options_.rel_tol) return {};
    options_.rel_tol = 1e-3;
    return {"no tolerance was given, so it is --rel-tol 1e-3"};
  }

  Batch apply(std::span<Batch> inputs) const override {
    if (const auto* meshes = std::get_if<MeshBatch>(inputs.data())) return loft_meshes(*meshes, options_);
    if (const auto* curves = std::get_if<CurveBatch>(inputs.data())) return loft(*curves, options_);
    return loft(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  LoftOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_loft_operation() { return std::make_unique<LoftOperation>(); }

}  // namespace batten
