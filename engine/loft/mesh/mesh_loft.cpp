// A mesh is cut into tubes, and each gets a surface. One that no single surface will follow is cut in two.
#include <fmt/core.h>

#include "batten/loft.hpp"
#include "batten/surface_toolkit.hpp"
#include "engine/compare/compare.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/loft/faces.hpp"
#include "engine/loft/mesh/junctions.hpp"
#include "engine/loft/mesh/tube_fit.hpp"
#include "engine/loft/stack.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten {
namespace engine::loft {
namespace {

/// The mesh with the planes' normal as z, at about unit size.
class LocalMesh {
 public:
  LocalMesh(const Mesh& mesh, const LoftOptions& options)
      : frame_(slice::measure_input(mesh, {options.axis, options.normal}).frame),
        mesh_(turned(mesh)),
        workspace_(box_of(mesh_)) {
    for (std::size_t i = 0; i < mesh_.vertices.size(); i += 3)
      workspace_.to_local(Vec3::at(&mesh_.vertices[i])).store(&mesh_.vertices[i]);
  }

  const Mesh& mesh() const { return mesh_; }
  const surface_fit::Workspace& workspace() const { return workspace_; }

  Vec3 to_world(Vec3 point) const { return frame_.to_world(workspace_.to_world(point)); }

  void to_world(Face& face) const {
    face.surface = workspace_.to_world(std::move(face.surface));
    surface_fit::to_world(face.surface, frame_);
    face.error = workspace_.to_world(face.error);
  }

 private:
  Mesh turned(Mesh mesh) const {
    for (std::size_t i = 0; i + 2 < mesh.vertices.size(); i += 3)
      frame_.to_local(Vec3::at(&mesh.vertices[i])).store(&mesh.vertices[i]);
    return mesh;
  }

  slice::Frame frame_;
  Mesh mesh_;
  surface_fit::Workspace workspace_;
};

struct TubeFaces {
  std::vector<Face> faces;
  std::vector<Vec3> crossings;
};

/// Whether most of a sheet faces the way that the triangles beside it do.
bool faces_as_mesh(const Surface& surface, const MeshDistance& mesh) {
  const std::vector<double> params{0.1, 0.3, 0.5, 0.7, 0.9};
  const SurfaceValues values = evaluate_grid(surface, params, params, {.derivatives = 1});
  double votes = 0;
  for (std::size_t i = 0; i < values.points.size(); i += 3) {
    const Vec3 normal = cross(Vec3::at(&values.du[i]), Vec3::at(&values.dv[i]));
    votes += dot(unit(normal), mesh.foot(Vec3::at(&values.points[i])).value_or(MeshDistance::Foot{}).normal);
  }
  return votes >= 0;
}

void add_faces(const Tube& tube, const MeshDistance& mesh, const LocalMesh& local, double tol, int cuts_left,
               TubeFaces& result) {
  TubeFit fit = fit_tube(tube, mesh, tol);
  // Small tubes cost little time, and may be cut more often.
  cuts_left -= fit.surface.nu * fit.surface.nv > 2000 ? 2 : fit.surface.nu > 0 ? 1 : 0;
  if (!fit.is_done && tube.height() < 0.6 * tol) {
    fit = fit_tube(prism_of(tube, tube.loops.front().height(), tube.loops.back().height(), tol), mesh, tol);
  } else if (const auto parts = !fit.is_done && cuts_left >= 0 ? cut_in_two(tube, fit.worst_loop, tol) : std::nullopt) {
    for (const Tube& part : *parts) add_faces(part, mesh, local, tol, cuts_left, result);
    return;
  }
  const bool is_hole = tube.loops[0].hole;
  Face face{std::move(fit.surface),
            !tube.closed() ? Face::Role::sheet
            : is_hole      ? Face::Role::hole
                           : Face::Role::tube,
            fit.error};
  if (!std::isfinite(fit.error)) {
    face.failure = fmt::format(
        "no surface stays within the tolerance of the mesh at the section through {}",
        surface_fit::place_text(local.to_world(tube.loops[std::min(fit.worst_loop, tube.loops.size() - 1)].points[0])));
  } else if (tube.closed() ? is_hole : !faces_as_mesh(face.surface, mesh)) {
    turn_over(face.surface);
  }
  if (fit.crossing && face.failure.empty()) result.crossings.push_back(*fit.crossing);
  result.faces.push_back(std::move(face));
}

double covered_share(const Mesh& mesh, const SurfaceBatch& surfaces, double tol) {
  if (std::ranges::count(surfaces.report.status, Status::ok) == 0) return 0;
  std::size_t left_out = 0;
  const auto scan = compare::scan_shape(mesh);
  const std::vector<compare::Probe> probes =
      compare::probe(*scan, scan->spread(20'000), *compare::surface_shape(surfaces, tol, left_out));
  const auto reached =
      std::ranges::count_if(probes, [&](const compare::Probe& probe) { return std::abs(probe.distance) <= tol; });
  return static_cast<double>(reached) / static_cast<double>(probes.size());
}

SurfaceBatch loft_mesh(const Mesh& mesh, const LoftOptions& options) {
  const LocalMesh local(mesh, options);
  const double given = options.tol.value_or(options.rel_tol.value_or(1e-3) * surface_fit::extent_of(box_of(mesh)));
  // A tolerance as large as the part would leave nothing of it.
  const double tol = std::min(local.workspace().local_tolerance(given), box_of(local.mesh()).diagonal() / 30);
  const std::vector<Tube> tubes = find_tubes(local.mesh(), tol);
  if (tubes.empty())
    throw Error(
        "the mesh is no higher than the tolerance along the planes' normal: try another --axis, or a smaller --tol");
  const MeshDistance distance(local.mesh());
  std::vector<TubeFaces> parts(tubes.size());
  parallel_for(tubes.size(), [&](std::size_t i) { add_faces(tubes[i], distance, local, tol, 32, parts[i]); });

  std::vector<Face> faces;
  Report remarks;
  for (TubeFaces& part : parts) {
    std::move(part.faces.begin(), part.faces.end(), std::back_inserter(faces));
    for (const Vec3 place : part.crossings)
      remarks.warnings.emplace("a surface crosses itself near " + surface_fit::place_text(local.to_world(place)), 0);
  }
  if (options.solid) {
    if (std::ranges::all_of(faces, [](const Face& face) { return face.failure.empty(); }))
      close_tubes(faces, tol / 100);
    settle_solids(faces, remarks);
  }
  for (Face& face : faces) local.to_world(face);
  SurfaceBatch result = batch_of(std::move(faces));
  add_messages(result.report, remarks);
  const double covered = covered_share(mesh, result, given);
  result.report.measures["covered"].assign(result.size(), covered);
  if (covered < 0.98 && !options.solid)
    result.report.notes.emplace("faces that lie in the cutting planes are left open; --solid closes them", 0);
  return result;
}

}  // namespace
}  // namespace engine::loft

SurfaceBatch loft(const Mesh& mesh, const LoftOptions& options) {
  engine::loft::validate(options);
  if (mesh.triangles.empty())
    throw Error("this is a point cloud, and a loft needs a mesh or sections: cut it with `slice` first");
  if (options.spacing || options.corners || options.ruled || options.closed != Closed::automatic)
    throw OptionError("--spacing, --closed, --corners and --ruled are for given sections, and this is a mesh");
  try {
    return engine::loft::loft_mesh(mesh, options);
  } catch (const Failure& failure) {
    SurfaceBatch result;
    result.push_failure(failure.status(), failure.what());
    return result;
  }
}

}  // namespace batten
