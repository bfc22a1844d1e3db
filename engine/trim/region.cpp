#include "engine/trim/region.hpp"

#include "batten/trim.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/outline.hpp"

namespace batten {

struct TrimRegion::Loops {
  engine::trim::Outline outline;
};

TrimRegion::TrimRegion(const Surface& surface) {
  validate_layout(surface);
  loops_ = std::make_shared<const Loops>(Loops{engine::trim::Outline(surface)});
}

bool TrimRegion::contains(double u, double v) const {
  return loops_->outline.contains(loops_->outline.frame().to_unit(u, v));
}

std::vector<TrimFace> trim_faces(const Surface& surface) {
  validate_layout(surface);
  const engine::trim::Outline outline(surface);
  const auto oriented = [&](std::size_t i) {
    TrimLoop loop = surface.trims[i];
    for (Curve& piece : loop) piece = clamp(piece);
    return outline.keeps_left_of(i) ? loop : engine::trim::reversed_loop(loop);
  };
  std::vector<TrimFace> faces;
  if (outline.keeps_outside()) faces.push_back({domain_loop(outline.frame())});
  std::vector<std::size_t> face_of(outline.loops().size());
  for (std::size_t i = 0; i < face_of.size(); ++i) {
    if (!outline.keeps_inside_of(i)) continue;
    face_of[i] = faces.size();
    faces.push_back({oriented(i)});
  }
  for (std::size_t i = 0; i < face_of.size(); ++i) {
    const std::optional<std::size_t> parent = outline.loops()[i].parent;
    if (!outline.keeps_inside_of(i)) faces[parent ? face_of[*parent] : 0].holes.push_back(oriented(i));
  }
  return faces;
}

std::vector<TrimLoop> boundary_loops(const Surface& surface) {
  std::vector<TrimLoop> loops;
  for (const TrimFace& face : trim_faces(surface)) {
    loops.push_back(face.outer);
    loops.insert(loops.end(), face.holes.begin(), face.holes.end());
  }
  return loops;
}

}  // namespace batten
