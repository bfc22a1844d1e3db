#include "io/jobs/info.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "io/files/input.hpp"
#include "io/files/registry.hpp"

namespace batten {
namespace {

void grow_box(KindInfo& info, const std::vector<double>& points) {
  const std::size_t dim = info.dim;
  for (std::size_t row = 0; row < points.size(); row += dim) {
    const double* point = &points[row];
    if (!std::all_of(point, point + dim, [](double value) { return std::isfinite(value); })) continue;
    if (info.lower.empty()) info.upper = info.lower = {point, point + dim};
    for (std::size_t axis = 0; axis < std::min(dim, info.lower.size()); ++axis) {
      info.lower[axis] = std::min(info.lower[axis], point[axis]);
      info.upper[axis] = std::max(info.upper[axis], point[axis]);
    }
  }
}

void note_extra(KindInfo& info, const char* name, bool absent) {
  if (!absent) info.extras.insert(name);
}

void describe_items(KindInfo& info, const SampleBatch& samples) {
  grow_box(info, samples.points);
  for (const std::uint8_t closed : closed_flags(samples)) info.closed += closed;
  note_extra(info, "params", samples.params.empty());
  note_extra(info, "radii", samples.radii.empty());
  note_extra(info, "tangents", samples.tangents.empty());
  note_extra(info, "derivatives", samples.derivatives.empty());
  note_extra(info, "weights", samples.weights.empty());
  note_extra(info, "pinned", samples.pinned.empty());
}

void describe_items(KindInfo& info, const CurveBatch& curves) {
  grow_box(info, curves.control_points);
  for (const std::uint8_t closed : curves.closed) info.closed += closed;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (curves.offsets[i + 1] > curves.offsets[i]) info.degrees.insert(curves.degree[i]);
  }
  note_extra(info, "params", curves.params.empty());
  note_extra(info, "radii", curves.radii.empty());
  note_extra(info, "weights", curves.weights.empty());
}

void describe_items(KindInfo& info, const SurfaceBatch& batch) {
  for (const Surface& surface : batch.surfaces) {
    grow_box(info, surface.control_points);
    if (!surface.control_points.empty()) info.degrees.insert({surface.degree_u, surface.degree_v});
    note_extra(info, "weights", surface.weights.empty());
    note_extra(info, "trims", surface.trims.empty());
  }
}

void describe_items(KindInfo& info, const GridBatch& batch) {
  for (const Grid& grid : batch.grids) grow_box(info, grid.points);
}

void describe_items(KindInfo& info, const MeshBatch& batch) {
  for (const Mesh& mesh : batch.meshes) {
    grow_box(info, mesh.vertices);
    info.triangles += mesh.triangles.size();
  }
}

void describe_batch(KindInfo& info, const Batch& batch) {
  info.summary.add(batch);
  if (info.dim == 0 || point_count(batch) > 0) info.dim = dimension_of(batch);
  note_extra(info, "names", names_of(batch).empty());
  for (std::size_t i = 0; i < item_count(batch); ++i) {
    const std::size_t points = point_count(batch, i);
    if (points > 0 && (info.fewest_points == 0 || points < info.fewest_points)) info.fewest_points = points;
    info.most_points = std::max(info.most_points, points);
  }
  std::visit([&](const auto& items) { describe_items(info, items); }, batch);
}

KindInfo describe_source(Source& source) {
  KindInfo info;
  info.summary.kind = source.kind();
  while (const Source::Decode decode = source.next(default_batch_points)) describe_batch(info, decode());
  return info;
}

}  // namespace

std::unique_ptr<Source> surfaces_if_any(const Paths& files, const ReadOptions& options) {
  try {
    return open_inputs(files, {{Kind::surfaces}, options, {}, false}).source;
  } catch (const Error&) {
    return nullptr;
  }
}

FileInfo inspect(const std::filesystem::path& path, const ReadOptions& options, const Warn& warn) {
  const Paths files = list_files({path}, warn);
  const OpenedFile opened = open_inputs(files, {all_kinds(), options, warn, false});
  FileInfo info{find_format(files.front(), Access::read)->name, files.size(), opened.units, opened.options};
  info.kinds.push_back(describe_source(*opened.source));
  if (opened.source->kind() != Kind::curves || files.size() > 1) return info;
  if (const auto surfaces = surfaces_if_any(files, options)) info.kinds.push_back(describe_source(*surfaces));
  return info;
}

}  // namespace batten
