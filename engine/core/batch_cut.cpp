// Copying a run of items out of a batch.
#include "engine/core/batches.hpp"

namespace batten {
namespace {

/// A run of rows, which cuts itself out of any column that has them.
struct RowRun {
  std::size_t first;
  std::size_t last;

  template <class T>
  std::vector<T> of(const std::vector<T>& column, std::size_t width = 1) const {
    if (column.empty()) return {};
    return std::vector<T>(column.data() + first * width, column.data() + last * width);
  }

  RowRun through(const std::vector<std::size_t>& offsets) const { return {offsets[first], offsets[last]}; }

  std::vector<std::size_t> rebased(const std::vector<std::size_t>& offsets) const {
    std::vector<std::size_t> part = RowRun{first, last + 1}.of(offsets);
    for (std::size_t& offset : part) offset -= offsets[first];
    return part;
  }

  Report of(const Report& report) const {
    Report part{.status = of(report.status)};
    for (auto it = report.reasons.lower_bound(first); it != report.reasons.lower_bound(last); ++it) {
      part.reasons[it->first - first] = it->second;
    }
    for (const auto& [name, values] : report.measures) part.measures[name] = of(values);
    // Messages do not say which items they are about, so the first part takes them all. Their counts then add up.
    if (first == 0) {
      part.notes = report.notes;
      part.warnings = report.warnings;
    }
    return part;
  }
};

}  // namespace

SampleBatch copy_items(const SampleBatch& all, std::size_t first, std::size_t last) {
  const RowRun items{first, last};
  const RowRun rows = items.through(all.offsets);
  return {.dim = all.dim,
          .points = rows.of(all.points, all.dim),
          .offsets = items.rebased(all.offsets),
          .closed = items.of(all.closed),
          .names = items.of(all.names),
          .params = rows.of(all.params),
          .radii = rows.of(all.radii),
          .tangents = rows.of(all.tangents, all.dim),
          .derivative_count = all.derivative_count,
          .derivatives = rows.of(all.derivatives, all.derivative_count * all.dim),
          .weight_count = all.weight_count,
          .weights = rows.of(all.weights, all.weight_count),
          .report = items.of(all.report),
          .pinned = rows.of(all.pinned),
          .against = items.of(all.against)};
}

CurveBatch copy_items(const CurveBatch& all, std::size_t first, std::size_t last) {
  const RowRun items{first, last};
  const RowRun rows = items.through(all.offsets);
  const RowRun segments = all.segment_offsets.empty() ? RowRun{} : items.through(all.segment_offsets);
  return {.dim = all.dim,
          .degree = items.of(all.degree),
          .knots = items.through(all.knot_offsets).of(all.knots),
          .knot_offsets = items.rebased(all.knot_offsets),
          .control_points = rows.of(all.control_points, all.dim),
          .offsets = items.rebased(all.offsets),
          .weights = rows.of(all.weights),
          .radii = rows.of(all.radii),
          .closed = items.of(all.closed),
          .names = items.of(all.names),
          .params = all.params.empty() ? std::vector<double>() : items.through(all.param_offsets).of(all.params),
          .param_offsets = items.rebased(all.param_offsets),
          .report = items.of(all.report),
          .against = items.of(all.against),
          .contract = all.contract,
          .segment_offsets = items.rebased(all.segment_offsets),
          .segment_kinds = segments.of(all.segment_kinds),
          .segment_params = segments.of(all.segment_params, 2)};
}

SurfaceBatch copy_items(const SurfaceBatch& all, std::size_t first, std::size_t last) {
  const RowRun items{first, last};
  return {items.of(all.surfaces), items.of(all.names), items.of(all.report)};
}

GridBatch copy_items(const GridBatch& all, std::size_t first, std::size_t last) {
  const RowRun items{first, last};
  return {items.of(all.grids), items.of(all.names)};
}

MeshBatch copy_items(const MeshBatch& all, std::size_t first, std::size_t last) {
  const RowRun items{first, last};
  return {items.of(all.meshes), items.of(all.names), items.of(all.report)};
}

Batch copy_items(const Batch& batch, std::size_t first, std::size_t last) {
  return std::visit([&](const auto& all) { return Batch(copy_items(all, first, last)); }, batch);
}

}  // namespace batten
