#include "engine/core/batches.hpp"

#include <algorithm>
#include <utility>

namespace batten {

const char* kind_name(Kind kind) {
  constexpr const char* names[] = {"samples", "curves", "surfaces", "grids", "meshes"};
  return names[static_cast<std::size_t>(kind)];
}

std::string kind_names(const std::vector<Kind>& kinds) {
  std::string phrase;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (i > 0) phrase += i + 1 < kinds.size() ? ", " : " or ";
    phrase += kind_name(kinds[i]);
  }
  return phrase;
}

Batch empty_batch(Kind kind) {
  Batch batches[] = {SampleBatch(), CurveBatch(), SurfaceBatch(), GridBatch(), MeshBatch()};
  return std::move(batches[static_cast<std::size_t>(kind)]);
}

std::size_t item_count(const Batch& batch) {
  return std::visit([](const auto& items) { return items.size(); }, batch);
}

std::size_t point_count(const Batch& batch, std::size_t i) {
  return std::visit([i](const auto& items) { return item_points(items, i); }, batch);
}

std::size_t point_count(const Batch& batch) {
  if (const auto* samples = std::get_if<SampleBatch>(&batch)) return samples->offsets.back();
  if (const auto* curves = std::get_if<CurveBatch>(&batch)) return curves->offsets.back();
  std::size_t total = 0;
  for (std::size_t i = 0, count = item_count(batch); i < count; ++i) total += point_count(batch, i);
  return total;
}

int dimension_of(const Batch& batch) {
  if (const auto* samples = std::get_if<SampleBatch>(&batch)) return samples->dim;
  if (const auto* curves = std::get_if<CurveBatch>(&batch)) return curves->dim;
  return 3;
}

const std::vector<std::string>& names_of(const Batch& batch) {
  return *std::visit([](const auto& items) { return &items.names; }, batch);
}

std::vector<std::string>& names_of(Batch& batch) {
  return *std::visit([](auto& items) { return &items.names; }, batch);
}

const Report& report_of(const Batch& batch) {
  static const Report none;
  if (const auto* samples = std::get_if<SampleBatch>(&batch)) return samples->report;
  if (const auto* curves = std::get_if<CurveBatch>(&batch)) return curves->report;
  if (const auto* surfaces = std::get_if<SurfaceBatch>(&batch)) return surfaces->report;
  if (const auto* meshes = std::get_if<MeshBatch>(&batch)) return meshes->report;
  return none;
}

bool ends_on_its_start(const SampleBatch& samples, std::size_t curve) {
  const double* first = samples.points.data() + samples.offsets[curve] * samples.dim;
  const double* end = samples.points.data() + samples.offsets[curve + 1] * samples.dim;
  return samples.dim > 1 && item_points(samples, curve) > 2 &&
         std::equal(first, first + samples.dim, end - samples.dim);
}

const std::vector<std::string>& against_names() {
  static const std::vector<std::string> names{"samples", "polyline", "params", "auto"};
  return names;
}

std::optional<Against> against_named(const std::string& name) {
  const auto found = std::ranges::find(against_names(), name) - against_names().begin();
  return found < static_cast<int>(Against::automatic) ? std::optional(static_cast<Against>(found)) : std::nullopt;
}

Against against_for(const SampleBatch& samples, std::size_t curve, Against wanted) {
  if (wanted != Against::automatic) return wanted;
  return !samples.against.empty() && samples.against[curve] == Against::polyline ? Against::polyline : Against::samples;
}

std::vector<std::uint8_t> closed_flags(const SampleBatch& samples) {
  if (!samples.closed.empty()) return samples.closed;
  std::vector<std::uint8_t> closed(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) closed[i] = ends_on_its_start(samples, i) ? 1 : 0;
  return closed;
}

bool same_columns(const Batch& first, const Batch& second) {
  if (first.index() != second.index() || dimension_of(first) != dimension_of(second)) return false;
  if (const auto* a = std::get_if<SampleBatch>(&first)) {
    const auto& b = std::get<SampleBatch>(second);
    return a->closed.empty() == b.closed.empty() && a->params.empty() == b.params.empty() &&
           a->radii.empty() == b.radii.empty() && a->tangents.empty() == b.tangents.empty() &&
           a->derivative_count == b.derivative_count && a->weight_count == b.weight_count;
  }
  if (const auto* a = std::get_if<CurveBatch>(&first)) {
    return a->radii.empty() == std::get<CurveBatch>(second).radii.empty();
  }
  return true;
}

void fill_defaults(Batch& batch) {
  if (auto* curves = std::get_if<CurveBatch>(&batch)) {
    curves->report.status.resize(curves->size(), Status::ok);
    curves->closed.resize(curves->size(), 0);
  } else if (auto* surfaces = std::get_if<SurfaceBatch>(&batch)) {
    surfaces->report.status.resize(surfaces->size(), Status::ok);
  }
}

}  // namespace batten
