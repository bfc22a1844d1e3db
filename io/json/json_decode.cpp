#include "io/json/json_decode.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "io/json/json_values.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

int json_degree(const Json& value) {
  const double degree = value.is_number() ? value.get<double>() : -1;
  if (degree >= 0 && degree <= max_degree && degree == std::floor(degree)) return static_cast<int>(degree);
  throw Error(
      fmt::format("the degree is {}, not a whole number within the limit of {}", excerpt(value.dump()), max_degree));
}

Status json_status(const Json& item) {
  const std::string name = json_name(json_member(item, "status"));
  for (int code = 0; code <= static_cast<int>(Status::no_solution); ++code) {
    if (name.empty() || name == to_string(static_cast<Status>(code))) return static_cast<Status>(code);
  }
  throw Error(excerpt(name) + " is not a status");
}

bool json_closed(const Json& item) {
  const Json& closed = json_member(item, "closed");
  if (!closed.is_null() && !closed.is_boolean()) throw Error("\"closed\" must be true or false");
  return closed == true;
}

std::vector<Against> json_against(const Json& item) {
  const std::string name = json_name(json_member(item, "against"));
  if (name.empty() || name == "auto") return {};
  if (const std::optional<Against> against = against_named(name)) return {*against};
  throw Error("\"against\" must be \"samples\", \"polyline\" or \"params\"");
}

/// The dimension of the points in an array, which has to be known before anything is divided by it.
int json_dimension(const JsonArray& points) {
  const std::size_t dim = points.shape.back();
  if (dim > max_dimensions || (dim == 0 && points.shape[0] > 0)) {
    throw Error(fmt::format("points have {} dimensions; the limit is 1 to {}", dim, max_dimensions));
  }
  return static_cast<int>(dim);
}

Curve decode_curve(const Json& item) {
  JsonArray points = json_array(item, "control_points", 2);
  if (points.values.empty()) throw Error("the curve has no \"control_points\"");
  Curve curve{.degree = json_degree(json_member(item, "degree")),
              .dim = json_dimension(points),
              .knots = json_array(item, "knots", 1).values,
              .control_points = std::move(points.values),
              .weights = json_array(item, "weights", 1).values,
              .radii = json_array(item, "radii", 1).values,
              .closed = json_closed(item)};
  for (const std::size_t count : {curve.weights.size(), curve.radii.size()}) {
    if (count != 0 && count != curve.size()) {
      throw Error(fmt::format("{} control points have {} weights or radii", curve.size(), count));
    }
  }
  return curve;
}

/// The ends, centres and radii are measured on the curve again, so they are not read.
void decode_segments(const Json& item, CurveBatch& curve) {
  if (!item.contains("segments")) return;
  for (const Json& segment : json_list(item["segments"], "segments")) {
    const std::string name = json_name(json_member(segment, "kind"));
    const SegmentKind kind = name == "line"  ? SegmentKind::line
                             : name == "arc" ? SegmentKind::arc
                                             : SegmentKind::spline;
    const std::vector<double> params = json_array(segment, "params", 1).values;
    if (name != to_string(kind) || params.size() != 2)
      throw Error(R"(a segment needs two "params", and a "kind" that is "line", "arc" or "spline")");
    curve.segment_kinds.push_back(kind);
    curve.segment_params.insert(curve.segment_params.end(), params.begin(), params.end());
  }
  curve.segment_offsets = {0, curve.segment_kinds.size()};
}

Surface decode_surface(const Json& item) {
  JsonArray net = json_array(item, "control_points", 3);
  const Json& degree = json_list(json_member(item, "degree"), "degree");
  if (degree.size() != 2 || net.shape[2] != 3)
    throw Error("a surface needs two degrees, and \"control_points\" as [nu, nv, 3]");
  const std::string rule = json_name(json_member(item, "trim_rule"));
  if (!rule.empty() && rule != "odd" && rule != "handed") throw Error("\"trim_rule\" must be \"odd\" or \"handed\"");
  Surface surface{.degree_u = json_degree(degree[0]),
                  .degree_v = json_degree(degree[1]),
                  .nu = net.shape[0],
                  .nv = net.shape[1],
                  .knots_u = json_array(item, "knots_u", 1).values,
                  .knots_v = json_array(item, "knots_v", 1).values,
                  .control_points = std::move(net.values),
                  .weights = json_array(item, "weights", 2).values,
                  .trim_rule = rule == "handed" ? TrimRule::handed : TrimRule::odd};
  if (!item.contains("trims")) return surface;
  for (const Json& loop : json_list(item["trims"], "trims")) {
    TrimLoop& pieces = surface.trims.emplace_back();
    for (const Json& piece : json_list(loop, "trims")) pieces.push_back(decode_curve(piece));
  }
  return surface;
}

SampleBatch decode_samples(const Json& item) {
  if (!item.contains("points")) throw Error("the samples have no \"points\"");
  JsonArray points = json_array(item, "points", 2);
  JsonArray derivatives = json_array(item, "derivatives", 3);
  JsonArray weights = json_array(item, "weights", 2);
  SampleBatch samples{.dim = json_dimension(points),
                      .points = std::move(points.values),
                      .offsets = {0, points.shape[0]},
                      .params = json_array(item, "params", 1).values,
                      .radii = json_array(item, "radii", 1).values,
                      .tangents = json_array(item, "tangents", 2).values,
                      .derivative_count = static_cast<int>(derivatives.shape[1]),
                      .derivatives = std::move(derivatives.values),
                      .weight_count = static_cast<int>(weights.shape[1]),
                      .weights = std::move(weights.values)};
  if (item.contains("closed")) samples.closed = {json_closed(item)};
  const JsonArray pinned = json_array(item, "pinned", 1);
  for (const double flag : pinned.values) samples.pinned.push_back(flag != 0 ? 1 : 0);
  samples.against = json_against(item);
  return samples;
}

template <class Splines, class Decode>
Splines decode_spline(const Json& item, const Decode& decode) {
  Splines batch;
  if (const Status status = json_status(item); status != Status::ok) {
    batch.push_failure(status, json_name(json_member(item, "reason")));
  } else {
    batch.push_back(decode(item));
  }
  const Json& measures = json_member(item, "measures");
  if (!measures.is_object()) return batch;
  for (auto measure = measures.begin(); measure != measures.end(); ++measure) {
    if (measure->is_number()) batch.report.measures[measure.key()] = {measure->template get<double>()};
  }
  return batch;
}

}  // namespace

Batch decode_json_item(const Json& item, Kind kind) {
  Batch batch = kind == Kind::samples  ? Batch(decode_samples(item))
                : kind == Kind::curves ? Batch(decode_spline<CurveBatch>(item, decode_curve))
                                       : Batch(decode_spline<SurfaceBatch>(item, decode_surface));
  if (auto* curves = std::get_if<CurveBatch>(&batch)) {
    curves->against = json_against(item);
    decode_segments(item, *curves);
    if (json_member(item, "contract") == 2) curves->contract = 2;
  }
  if (item.contains("name")) names_of(batch) = {json_name(item["name"])};
  check_layout(batch);
  return batch;
}

}  // namespace batten
