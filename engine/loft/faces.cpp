#include "engine/loft/faces.hpp"

#include <fmt/core.h>

#include "batten/trim.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {
namespace {

bool has_sound_trims(const Surface& surface) {
  try {
    const TrimRegion region(surface);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

void turn_over(Surface& surface) {
  surface = with_lines(surface, Direction::u, reverse(lines_along(surface, Direction::u)));
}

SurfaceBatch batch_of(std::vector<Face> faces) {
  constexpr std::array roles{"sheet", "tube", "hole", "cap"};
  std::array<int, roles.size()> counts{};
  const bool has_solids = std::ranges::any_of(faces, [](const Face& face) { return face.solid >= 0; });
  SurfaceBatch batch;
  for (Face& face : faces) {
    if (face.failure.empty()) {
      batch.push_back(std::move(face.surface));
    } else {
      batch.push_failure(face.status, face.failure);
    }
    batch.report.measures["max_error"].push_back(face.failure.empty() ? face.error : NAN);
    if (has_solids) batch.report.measures[solid_measure].push_back(face.solid >= 0 ? 1.0 * face.solid : NAN);
  }
  for (std::size_t i = 0; i < faces.size() && faces.size() > 1; ++i) {
    const auto role = static_cast<std::size_t>(faces[i].role);
    batch.names.push_back(fmt::format("{}{}", roles[role], counts[role]++));
  }
  return batch;
}

void settle_solids(std::vector<Face>& faces, Report& report) {
  for (const Face& cap : faces) {
    if (cap.role != Face::Role::cap || cap.solid < 0 || has_sound_trims(cap.surface)) continue;
    const int lost = cap.solid;
    for (Face& face : faces) face.solid = face.solid == lost ? -1 : face.solid - (face.solid > lost ? 1 : 0);
  }
  std::erase_if(faces, [](const Face& face) { return face.role == Face::Role::cap && face.solid < 0; });
  int solids = 0, left = 0;
  for (const Face& face : faces) solids = std::max(solids, face.solid + 1), left += face.solid < 0 ? 1 : 0;
  if (solids > 0) report.notes.emplace(fmt::format("the faces make {} solid{}", solids, solids == 1 ? "" : "s"), 0);
  if (left == 0) return;
  const auto has_failed = [](const Face& face) { return !face.failure.empty(); };
  report.warnings.emplace(
      std::ranges::any_of(faces, has_failed)
          ? "no solid was made, because a surface failed"
          : fmt::format("surfaces that flat faces cannot close, and that belong to no solid: {}", left),
      0);
}

}  // namespace batten::engine::loft
