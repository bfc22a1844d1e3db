// Appending one batch to another.
#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "engine/core/batches.hpp"

namespace batten {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// Joins columns of `before` and `added` rows, either of which may be absent.
struct RowJoin {
  std::size_t before;
  std::size_t added;

  template <class T>
  void operator()(std::vector<T>& column, const std::vector<T>& more, const T& absent = {},
                  std::size_t width = 1) const {
    if (column.empty() && more.empty()) return;
    column.resize(before * width, absent);
    column.insert(column.end(), more.begin(), more.end());
    column.resize((before + added) * width, absent);
  }

  void offsets(std::vector<std::size_t>& column, const std::vector<std::size_t>& more) const {
    if (column.empty() && more.empty()) return;
    column.resize(before + 1, 0);
    const std::size_t base = column.back();
    for (std::size_t i = 1; i <= added; ++i) column.push_back(base + (more.empty() ? 0 : more[i]));
  }

  void reports(Report& report, const Report& more) const {
    (*this)(report.status, more.status, Status::ok);
    for (const auto& [index, reason] : more.reasons) report.reasons[before + index] = reason;
    for (const auto& [name, values] : more.measures) (*this)(report.measures[name], values, no_value);
    for (auto& [name, values] : report.measures) values.resize(before + added, no_value);
    add_messages(report, more);
  }
};

/// Settles a width that both sides must share, where 0 stands for "none yet".
void join_width(int& width, int other, const char* what) {
  if (width != 0 && other != 0 && width != other) {
    throw Error(fmt::format("curves with {} {} cannot join curves with {}", other, what, width));
  }
  if (width == 0) width = other;
}

void join_target_weights(SampleBatch& all, const SampleBatch& more, RowJoin rows) {
  const std::size_t first_absent = all.weights.empty() ? 0 : rows.before;
  const std::size_t last_absent = more.weights.empty() ? rows.before + rows.added : rows.before;
  rows(all.weights, more.weights, 0.0, all.weight_count);
  if (all.weights.empty()) return;
  for (std::size_t row = first_absent; row < last_absent; ++row) all.weights[row * all.weight_count] = 1;
}

void join_items(SampleBatch& all, const SampleBatch& more, RowJoin items) {
  join_width(all.dim, more.dim, "dimensions");
  join_width(all.derivative_count, more.derivative_count, "derivatives");
  join_width(all.weight_count, more.weight_count, "weight columns");
  if (!all.closed.empty() || !more.closed.empty()) {
    if (all.closed.empty()) all.closed = closed_flags(all);
    items(all.closed, closed_flags(more));
  }
  const RowJoin rows{all.offsets.back(), more.offsets.back()};
  rows(all.points, more.points, 0.0, all.dim);
  rows(all.params, more.params, no_value);
  rows(all.radii, more.radii);
  rows(all.pinned, more.pinned);
  items(all.against, more.against, Against::samples);
  rows(all.tangents, more.tangents, no_value, all.dim);
  rows(all.derivatives, more.derivatives, no_value, all.derivative_count * all.dim);
  join_target_weights(all, more, rows);
  items.offsets(all.offsets, more.offsets);
  items.reports(all.report, more.report);
}

void join_items(CurveBatch& all, const CurveBatch& more, RowJoin items) {
  join_width(all.dim, more.dim, "dimensions");
  const RowJoin rows{all.offsets.back(), more.offsets.back()};
  rows(all.control_points, more.control_points, 0.0, all.dim);
  rows(all.weights, more.weights, 1.0);
  rows(all.radii, more.radii);
  all.knots.insert(all.knots.end(), more.knots.begin(), more.knots.end());
  all.params.insert(all.params.end(), more.params.begin(), more.params.end());
  items(all.against, more.against, Against::samples);
  if (items.added > 0) all.contract = items.before > 0 ? std::min(all.contract, more.contract) : more.contract;
  items(all.degree, more.degree);
  items(all.closed, more.closed);
  items.offsets(all.offsets, more.offsets);
  items.offsets(all.knot_offsets, more.knot_offsets);
  items.offsets(all.param_offsets, more.param_offsets);
  items.offsets(all.segment_offsets, more.segment_offsets);
  all.segment_kinds.insert(all.segment_kinds.end(), more.segment_kinds.begin(), more.segment_kinds.end());
  all.segment_params.insert(all.segment_params.end(), more.segment_params.begin(), more.segment_params.end());
  items.reports(all.report, more.report);
}

void join_items(SurfaceBatch& all, const SurfaceBatch& more, RowJoin items) {
  items(all.surfaces, more.surfaces);
  items.reports(all.report, more.report);
}

void join_items(GridBatch& all, const GridBatch& more, RowJoin items) { items(all.grids, more.grids); }

void join_items(MeshBatch& all, const MeshBatch& more, RowJoin items) {
  items(all.meshes, more.meshes);
  items.reports(all.report, more.report);
}

}  // namespace

void add_messages(Report& report, const Report& more) {
  for (const auto& [message, count] : more.notes) report.notes[message] += count;
  for (const auto& [message, count] : more.warnings) report.warnings[message] += count;
}

void append(Batch& batch, const Batch& more) {
  if (batch.index() != more.index()) {
    throw Error(fmt::format("{} cannot join {}", kind_name(kind_of(more)), kind_name(kind_of(batch))));
  }
  const RowJoin items{item_count(batch), item_count(more)};
  std::visit([&](auto& all) { join_items(all, std::get<std::decay_t<decltype(all)>>(more), items); }, batch);
  items(names_of(batch), names_of(more));
}

}  // namespace batten
