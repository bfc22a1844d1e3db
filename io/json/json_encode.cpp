#include "io/json/json_encode.hpp"

#include <span>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "io/text/json_writer.hpp"

namespace batten {
namespace {

/// An array that is left out if it is empty. `inner` has the lengths of all axes but the first.
void encode_optional(JsonWriter& json, const char* name, std::span<const double> values,
                     std::initializer_list<std::size_t> inner = {}) {
  if (!values.empty()) json.key(name).tensor(values, {inner.begin(), inner.size()});
}

void encode_curve(JsonWriter& json, const Curve& curve) {
  json.member("degree", curve.degree);
  json.member("closed", curve.closed);
  json.key("knots").tensor(curve.knots);
  const std::size_t dim = curve.dim;
  json.key("control_points").tensor(curve.control_points, {&dim, 1});
  encode_optional(json, "weights", curve.weights);
  encode_optional(json, "radii", curve.radii);
}

void encode_surface(JsonWriter& json, const Surface& surface) {
  encode_optional(json, "degree", std::vector<double>{1.0 * surface.degree_u, 1.0 * surface.degree_v});
  encode_optional(json, "knots_u", surface.knots_u);
  encode_optional(json, "knots_v", surface.knots_v);
  encode_optional(json, "control_points", surface.control_points, {surface.nv, 3});
  encode_optional(json, "weights", surface.weights, {surface.nv});
  if (surface.trims.empty()) return;
  json.member("trim_rule", surface.trim_rule == TrimRule::odd ? "odd" : "handed");
  json.key("trims").open_array();
  for (const TrimLoop& loop : surface.trims) {
    json.open_array();
    for (const Curve& piece : loop) {
      json.open_object();
      encode_curve(json, piece);
      json.close_object();
    }
    json.close_array();
  }
  json.close_array();
}

/// The rows of item i in an array that has a row for each of `offsets.back()` points, or is empty.
std::span<const double> item_rows(std::span<const double> all, const std::vector<std::size_t>& offsets, std::size_t i) {
  const std::size_t width = all.empty() ? 0 : all.size() / offsets.back();
  return all.empty() ? all : all.subspan(offsets[i] * width, (offsets[i + 1] - offsets[i]) * width);
}

void encode_against(JsonWriter& json, const std::vector<Against>& against, std::size_t i) {
  if (!against.empty()) json.member("against", against_names()[static_cast<std::size_t>(against[i])]);
}

void encode_segments(JsonWriter& json, const CurveBatch& curves, const SegmentArrays& arrays, std::size_t i) {
  if (segment_count(curves, i) == 0) return;
  const std::size_t dim = curves.dim;
  const auto row = [](const std::vector<double>& all, std::size_t k, std::size_t width) {
    return std::span(all).subspan(k * width, width);
  };
  json.key("segments").open_array();
  for (std::size_t k = curves.segment_offsets[i]; k < curves.segment_offsets[i + 1]; ++k) {
    json.open_object().member("kind", to_string(curves.segment_kinds[k]));
    json.key("params").tensor(row(curves.segment_params, k, 2));
    json.key("start").tensor(row(arrays.ends, 2 * k, dim)).key("end").tensor(row(arrays.ends, 2 * k + 1, dim));
    if (curves.segment_kinds[k] == SegmentKind::arc) {
      json.key("centre").tensor(row(arrays.centres, k, dim)).member("radius", arrays.radii[k]);
      json.key("normal").tensor(row(arrays.normals, k, 3)).member("sweep", arrays.sweeps[k]);
    }
    json.close_object();
  }
  json.close_array();
}

void encode_samples(JsonWriter& json, const SampleBatch& samples, std::size_t i) {
  const auto rows = [&](const std::vector<double>& all) { return item_rows(all, samples.offsets, i); };
  const std::size_t dim = samples.dim;
  if (!samples.closed.empty()) json.member("closed", samples.closed[i] != 0);
  json.key("points").tensor(rows(samples.points), {&dim, 1});
  encode_optional(json, "params", rows(samples.params));
  encode_optional(json, "radii", rows(samples.radii));
  encode_optional(json, "tangents", rows(samples.tangents), {dim});
  encode_optional(json, "derivatives", rows(samples.derivatives),
                  {static_cast<std::size_t>(samples.derivative_count), dim});
  encode_optional(json, "weights", rows(samples.weights), {static_cast<std::size_t>(samples.weight_count)});
  const auto pinned = samples.pinned.begin();
  if (!samples.pinned.empty())
    encode_optional(json, "pinned", std::vector<double>(pinned + samples.offsets[i], pinned + samples.offsets[i + 1]));
  encode_against(json, samples.against, i);
}

void encode_report(JsonWriter& json, const Report& report, std::size_t i) {
  if (!report.status.empty()) json.member("status", to_string(report.status[i]));
  if (const auto reason = report.reasons.find(i); reason != report.reasons.end()) json.member("reason", reason->second);
  if (report.measures.empty()) return;
  json.key("measures").open_object();
  for (const auto& [name, values] : report.measures) json.member(name, values[i]);
  json.close_object();
}

}  // namespace

std::string json_opening(const WriteRequest& request, Kind kind) {
  JsonWriter json;
  json.open_object().member("format", "batten").member("format_version", 1);
  if (!request.units.empty()) json.member("units", request.units);
  json.key("options").open_object();
  for (const auto& [name, value] : request.options) json.key(name).option(value);
  return json.close_object().key(kind_name(kind)).open_array().take();
}

std::string encode_json_items(const Batch& batch) {
  JsonWriter json;
  const auto* curves = std::get_if<CurveBatch>(&batch);
  const SegmentArrays arrays =
      curves != nullptr && !curves->segment_kinds.empty() ? segment_arrays(*curves) : SegmentArrays();
  for (std::size_t i = 0; i < item_count(batch); ++i) {
    json.next_line().open_object();
    if (!names_of(batch).empty()) json.member("name", names_of(batch)[i]);
    encode_report(json, report_of(batch), i);
    if (curves != nullptr) {
      encode_curve(json, (*curves)[i]);
      encode_optional(json, "params", item_rows(curves->params, curves->param_offsets, i));
      encode_segments(json, *curves, arrays, i);
      encode_against(json, curves->against, i);
      if (curves->contract > 1) json.member("contract", curves->contract);
    } else if (const auto* surfaces = std::get_if<SurfaceBatch>(&batch)) {
      encode_surface(json, surfaces->surfaces[i]);
    } else {
      encode_samples(json, std::get<SampleBatch>(batch), i);
    }
    json.close_object();
  }
  return json.take();
}

}  // namespace batten
