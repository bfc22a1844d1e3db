#include "io/cad/step_solids.hpp"

#include "batten/surface_toolkit.hpp"
#include "engine/geometry/box.hpp"
#include "engine/slice/groups.hpp"
#include "engine/surfaces/strips.hpp"
#include "engine/trim/region.hpp"

namespace batten {
namespace {

using EntityId = StepEntities::Id;

struct SewnFace {
  const SolidFace* face;
  FaceLoop wall;                     ///< Empty for a cap.
  std::vector<const FaceEdge*> cap;  ///< The edges of walls that its loops run back along, from the outer one.
  bool is_closed = true;
};

bool is_trimmed_plane(const Surface& surface, double tol) {
  if (surface.nu != 2 || surface.nv != 2 || !surface.weights.empty() || surface.trims.empty()) return false;
  const double* corners = surface.control_points.data();
  return norm(Vec3::at(corners) + Vec3::at(corners + 9) - Vec3::at(corners + 3) - Vec3::at(corners + 6)) <= tol;
}

bool are_reversed(const std::vector<double>& first, const std::vector<double>& second, double tol) {
  if (first.size() != second.size()) return false;
  for (std::size_t i = 0; i < first.size(); i += 3) {
    if (norm(Vec3::at(&first[i]) - Vec3::at(&second[first.size() - 3 - i])) > tol) return false;
  }
  return true;
}

class Sewing {
 public:
  Sewing(const std::vector<SolidFace>& faces, double tol) : tol_(tol), shells_(faces.size()) {
    faces_.reserve(faces.size());
    for (const SolidFace& face : faces) add(face);
    for (std::uint32_t i = 0; i < faces_.size(); ++i) {
      if (is_trimmed_plane(faces_[i].face->surface, tol)) sew_cap(i);
    }
    for (const FreeEdge& edge : free_) faces_[edge.face].is_closed = false;
  }

  /// The faces of each shell.
  std::vector<std::vector<const SewnFace*>> shells() {
    std::vector<std::vector<const SewnFace*>> result(faces_.size());
    for (std::uint32_t i = 0; i < faces_.size(); ++i) result[shells_.root(i)].push_back(&faces_[i]);
    std::erase_if(result, [](const auto& shell) { return shell.empty(); });
    return result;
  }

 private:
  struct FreeEdge {
    std::uint32_t face;
    const FaceEdge* edge;
  };

  void add(const SolidFace& face) {
    SewnFace& sewn = faces_.emplace_back(SewnFace{&face});
    if (!face.surface.trims.empty()) {
      sewn.is_closed = is_trimmed_plane(face.surface, tol_);
      return;
    }
    sewn.wall = bounded_faces(face.surface, tol_)[0][0];
    for (const FaceEdge& edge : sewn.wall) {
      const auto is_seam = [&](const FaceEdge& other) { return &other != &edge && are_seam_twins(edge, other, tol_); };
      if (!edge.collapsed && std::ranges::none_of(sewn.wall, is_seam))
        free_.push_back({static_cast<std::uint32_t>(faces_.size() - 1), &edge});
    }
  }

  void sew_cap(std::uint32_t index) {
    SewnFace& cap = faces_[index];
    const std::vector<TrimFace> parts = trim_faces(cap.face->surface);
    std::vector<TrimLoop> loops = parts.size() == 1 ? parts[0].holes : std::vector<TrimLoop>();
    if (parts.size() == 1) loops.insert(loops.begin(), parts[0].outer);
    for (const TrimLoop& loop : loops) {
      const std::vector<double> points = evaluate(cap.face->surface, loop[0].control_points).points;
      // Faces that agree on which side is outside run their common edge in opposite ways.
      const auto match = std::ranges::find_if(
          free_, [&](const FreeEdge& each) { return are_reversed(points, each.edge->in_space.control_points, tol_); });
      if (loop.size() != 1 || match == free_.end()) continue;
      cap.cap.push_back(match->edge);
      shells_.unite(index, match->face);
      free_.erase(match);
    }
    cap.is_closed = !loops.empty() && cap.cap.size() == loops.size();
  }

  double tol_;
  std::vector<SewnFace> faces_;
  std::vector<FreeEdge> free_;
  engine::slice::Groups shells_;
};

using Shell = std::vector<const SewnFace*>;

/// Writes a wall as one face for each of its strips, and notes the edges along each of its rims, from the last.
void write_wall(const SewnFace& wall, bool same_sense, double tol, StepEntities& entities, std::vector<EntityId>& faces,
                std::map<const FaceEdge*, std::vector<EntityId>>& rims) {
  const std::vector<Surface> strips = strips_of(wall.face->surface);
  std::vector<FaceLoop> loops;
  loops.reserve(strips.size());
  StepEntities::Topology topology;
  for (const Surface& strip : strips) {
    const FaceLoop& loop = loops.emplace_back(bounded_faces(strip, tol)[0][0]);
    faces.push_back(entities.face(entities.surface(strip, wall.face->name), {&loop, 1}, wall.face->name, tol,
                                  same_sense, topology));
  }
  for (const FaceEdge& rim : wall.wall) {
    const std::vector<double>& ends = rim.in_plane.control_points;
    std::vector<EntityId>& ids = rims[&rim];
    for (const FaceLoop& loop : loops) {
      for (const FaceEdge& edge : loop) {
        const std::vector<double>& own = edge.in_plane.control_points;
        const bool is_part = strips.size() > 1 ? own[1] == ends[1] && own[3] == ends[1] : own == ends;
        if (is_part && topology.edges.contains(&edge)) ids.push_back(topology.edges.at(&edge));
      }
    }
    if (ends[0] < ends[2]) std::reverse(ids.begin(), ids.end());
  }
}

/// STEP wants the faces of a cavity turned, as if it were a solid itself.
EntityId write_shell(const Shell& shell, bool is_cavity, double tol, StepEntities& entities) {
  std::map<const FaceEdge*, std::vector<EntityId>> rims;
  std::vector<EntityId> faces;
  for (const SewnFace* each : shell) {
    if (!each->wall.empty()) write_wall(*each, !is_cavity, tol, entities, faces, rims);
  }
  for (const SewnFace* each : shell) {
    std::vector<std::vector<EntityId>> loops;
    for (const FaceEdge* edge : each->cap) loops.push_back(rims.at(edge));
    if (!loops.empty()) faces.push_back(entities.flat_face(each->face->surface, loops, each->face->name, !is_cavity));
  }
  return entities.closed_shell(faces);
}

Box3 box_round(const Shell& shell) {
  Box3 box;
  for (const SewnFace* each : shell) {
    if (each->wall.empty()) continue;
    const Box3 own = box_of(each->face->surface.control_points);
    box.add(own.low), box.add(own.high);
  }
  return box;
}

}  // namespace

SewnSolids write_solids(const std::vector<SolidFace>& faces, const std::string& name, double tol,
                        StepEntities& entities) {
  Sewing sewing(faces, tol);
  SewnSolids result;
  std::vector<Shell> shells;
  for (const Shell& shell : sewing.shells()) {
    if (std::ranges::all_of(shell, &SewnFace::is_closed)) {
      shells.push_back(shell);
    } else {
      for (const SewnFace* each : shell) result.loose.push_back(each->face);
    }
  }
  std::ranges::stable_sort(shells, std::greater(), [](const Shell& shell) { return box_round(shell).diagonal(); });
  while (!shells.empty()) {
    const Box3 outer = box_round(shells[0]);
    const EntityId skin = write_shell(shells[0], false, tol, entities);
    std::vector<EntityId> cavities;
    std::vector<Shell> others;
    for (std::size_t i = 1; i < shells.size(); ++i) {
      const Box3 own = box_round(shells[i]);
      if (boxes_meet(outer, own, 0) && own.diagonal() < outer.diagonal() && own.low.z < outer.high.z &&
          own.high.z > outer.low.z) {
        cavities.push_back(write_shell(shells[i], true, tol, entities));
      } else {
        others.push_back(shells[i]);
      }
    }
    result.solids.push_back(entities.solid(skin, cavities, name));
    shells = std::move(others);
  }
  return result;
}

}  // namespace batten
