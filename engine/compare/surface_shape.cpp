// Triangles only say where on a surface to start. Points and distances are those of the surface itself.
#include <numeric>
#include <optional>

#include "batten/trim.hpp"
#include "engine/compare/shape.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/foot.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/tessellate/tessellate.hpp"

namespace batten::engine::compare {
namespace {

struct Face {
  const Surface* surface = nullptr;
  std::optional<TrimRegion> region;
  bool is_flat = false;
  UnweldedMesh facets;
};

Face face_of(const Surface& surface, double chord) {
  // Finer triangles would be too many, and are not needed to find the nearest point.
  const double size = box_of(surface.control_points).diagonal();
  Face face{&surface, {}, plane_of(surface).has_value(), tessellate_unwelded(surface, std::max(chord, 1e-5 * size))};
  if (!surface.trims.empty()) face.region.emplace(surface);
  return face;
}

class SurfaceShape : public Target {
 public:
  explicit SurfaceShape(std::vector<Face> faces) : faces_(std::move(faces)), tree_(gather_facets()) {
    const Box3 box = box_of(mesh_.vertices);
    contact_ = 1e-6 * box.diagonal() + 1e-13 * norm(box.centre());
  }

  std::vector<MeshPoint> spread(std::size_t count) const override {
    return spread_points(triangle_areas(mesh_), count);
  }

  std::vector<MeshPoint> vertices() const override {
    std::vector<MeshPoint> places = vertex_places(mesh_);
    std::erase_if(places, [](const MeshPoint& place) { return place.triangle == no_facet; });
    return places;
  }

  void locate(std::span<const MeshPoint> places, std::span<Probe> probes) const override {
    for_each_face(places, [&](const Face& face, std::span<const std::size_t> members, std::vector<double>& params) {
      const SurfaceValues values = evaluate(*face.surface, params, {.derivatives = 1});
      for (std::size_t k = 0; k < members.size(); ++k) {
        Probe& probe = probes[members[k]];
        probe = {Vec3::at(&values.points[3 * k]),
                 unit(cross(Vec3::at(&values.du[3 * k]), Vec3::at(&values.dv[3 * k])))};
        if (face.is_flat && lies_against_another(probe)) probe.point.x = NAN;
      }
    });
  }

  void measure(std::span<Probe> probes) const override {
    std::vector<MeshPoint> starts(probes.size());
    for (std::size_t i = 0; i < probes.size(); ++i) starts[i] = tree_.nearest(probes[i].point).at;
    for_each_face(starts, [&](const Face& face, std::span<const std::size_t> members, std::vector<double>& params) {
      std::vector<Vec3> points(members.size());
      for (std::size_t k = 0; k < members.size(); ++k) points[k] = probes[members[k]].point;
      const std::vector<double> distances =
          descend_to_feet(*face.surface, points, params, 4, face.region ? &*face.region : nullptr);
      for (std::size_t k = 0; k < members.size(); ++k) probes[members[k]].distance = distances[k];
    });
  }

 private:
  const Mesh& gather_facets() {
    for (std::uint32_t i = 0; i < faces_.size(); ++i) {
      const UnweldedMesh facets = std::move(faces_[i].facets);
      append_mesh(mesh_, facets.mesh);
      params_.insert(params_.end(), facets.params.begin(), facets.params.end());
      owners_.resize(mesh_.triangles.size(), i);
    }
    if (mesh_.triangles.empty()) throw Error("the model has no surface to measure");
    return mesh_;
  }

  /// Calls `visit(face, the indices of the places on it, their parameters)`.
  template <class Visit>
  void for_each_face(std::span<const MeshPoint> places, const Visit& visit) const {
    std::vector<std::size_t> order(places.size());
    std::iota(order.begin(), order.end(), 0);
    const auto owner = [&](std::size_t i) { return owners_[places[i].triangle]; };
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return owner(a) < owner(b); });
    for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
      std::vector<double> params;
      for (; end < order.size() && owner(order[end]) == owner(order[first]); ++end) {
        const MeshPoint& place = places[order[end]];
        const std::array<std::uint32_t, 3>& corners = mesh_.triangles[place.triangle];
        for (const std::size_t c : {0, 1}) {
          const auto at = [&](std::size_t corner) { return params_[2 * std::size_t{corners[corner]} + c]; };
          params.push_back(place.between(std::array{at(0), at(1), at(2)}));
        }
      }
      visit(faces_[owner(order[first])], std::span(order).subspan(first, end - first), params);
    }
  }

  bool lies_against_another(const Probe& probe) const {
    const auto faces_it = [&](std::uint32_t triangle) {
      return faces_[owners_[triangle]].is_flat &&
             dot(unit(vector_area(corners_of(mesh_, triangle))), probe.normal) < -0.999;
    };
    return tree_.nearest(probe.point, contact_, faces_it).distance <= contact_;
  }

  std::vector<Face> faces_;
  Mesh mesh_;
  std::vector<double> params_;         ///< Of each vertex.
  std::vector<std::uint32_t> owners_;  ///< The face of each triangle.
  TriangleTree tree_;
  double contact_ = 0;
};

}  // namespace

std::unique_ptr<Target> surface_shape(const SurfaceBatch& surfaces, double chord, std::size_t& left_out) {
  std::vector<Face> faces(surfaces.size());
  parallel_for(faces.size(), [&](std::size_t i) {
    try {
      faces[i] = face_of(valid_surface(surfaces, i), chord);
    } catch (const Error&) {
      faces[i] = {};
    }
  });
  left_out = std::erase_if(faces, [](const Face& face) { return face.surface == nullptr; });
  return std::make_unique<SurfaceShape>(std::move(faces));
}

}  // namespace batten::engine::compare
