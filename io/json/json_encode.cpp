#include "io/json/json_encode.hpp"

#include <cmath>
#include <span>

#include "engine/core/batches.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

/// Appends to a JSON text, and puts the commas in.
struct JsonText {
  std::string& out;

  void separate() {
    if (out.empty() || (out.back() != '{' && out.back() != '[' && out.back() != ':' && out.back() != '\n')) out += ',';
  }

  JsonText& key(std::string_view name) {
    put(name);
    out += ':';
    return *this;
  }

  void open(char bracket) {
    separate();
    out += bracket;
  }

  void put(std::string_view text) {
    separate();
    append_json_string(out, text);
  }

  void put(double value) {
    separate();
    std::isfinite(value) ? append_number(out, value) : void(out += "null");
  }

  void put_flag(bool value) { out += value ? "true" : "false"; }

  /// Nested lists. `inner` are the lengths of all axes but the first.
  void put_array(std::span<const double> values, std::span<const std::size_t> inner = {}) {
    std::size_t stride = 1;
    for (const std::size_t length : inner) stride *= length;
    open('[');
    for (std::size_t at = 0; at < values.size(); at += stride) {
      inner.empty() ? put(values[at]) : put_array(values.subspan(at, stride), inner.subspan(1));
    }
    out += ']';
  }

  /// An array that is left out if it is empty.
  void member(const char* name, std::span<const double> values, std::initializer_list<std::size_t> inner = {}) {
    if (!values.empty()) key(name).put_array(values, {inner.begin(), inner.size()});
  }
};

void encode_curve(JsonText json, const Curve& curve) {
  json.key("degree").put(curve.degree);
  json.key("closed").put_flag(curve.closed);
  json.key("knots").put_array(curve.knots);
  const std::size_t dim = curve.dim;
  json.key("control_points").put_array(curve.control_points, {&dim, 1});
  json.member("weights", curve.weights);
  json.member("radii", curve.radii);
}

void encode_surface(JsonText json, const Surface& surface) {
  json.member("degree", std::vector<double>{1.0 * surface.degree_u, 1.0 * surface.degree_v});
  json.member("knots_u", surface.knots_u);
  json.member("knots_v", surface.knots_v);
  json.member("control_points", surface.control_points, {surface.nv, 3});
  json.member("weights", surface.weights, {surface.nv});
  if (surface.trims.empty()) return;
  json.key("trim_rule").put(surface.trim_rule == TrimRule::odd ? "odd" : "handed");
  json.key("trims").open('[');
  for (const TrimLoop& loop : surface.trims) {
    json.open('[');
    for (const Curve& piece : loop) {
      json.open('{');
      encode_curve(json, piece);
      json.out += '}';
    }
    json.out += ']';
  }
  json.out += ']';
}

/// The rows of item i in an array that has a row for each of `offsets.back()` points, or is empty.
std::span<const double> item_rows(std::span<const double> all, const std::vector<std::size_t>& offsets, std::size_t i) {
  const std::size_t width = all.empty() ? 0 : all.size() / offsets.back();
  return all.empty() ? all : all.subspan(offsets[i] * width, (offsets[i + 1] - offsets[i]) * width);
}

void encode_samples(JsonText json, const SampleBatch& samples, std::size_t i) {
  const auto rows = [&](const std::vector<double>& all) { return item_rows(all, samples.offsets, i); };
  const std::size_t dim = samples.dim;
  if (!samples.closed.empty()) json.key("closed").put_flag(samples.closed[i] != 0);
  json.key("points").put_array(rows(samples.points), {&dim, 1});
  json.member("params", rows(samples.params));
  json.member("radii", rows(samples.radii));
  json.member("tangents", rows(samples.tangents), {dim});
  json.member("derivatives", rows(samples.derivatives), {static_cast<std::size_t>(samples.derivative_count), dim});
  json.member("weights", rows(samples.weights), {static_cast<std::size_t>(samples.weight_count)});
}

void encode_report(JsonText json, const Report& report, std::size_t i) {
  if (!report.status.empty()) json.key("status").put(to_string(report.status[i]));
  if (const auto reason = report.reasons.find(i); reason != report.reasons.end())
    json.key("reason").put(reason->second);
  if (report.measures.empty()) return;
  json.key("measures").open('{');
  for (const auto& [name, values] : report.measures) json.key(name).put(values[i]);
  json.out += '}';
}

void encode_option(JsonText json, const OptionValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return json.put_flag(*flag);
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return append_integer(json.out, *integer);
  if (const auto* text = std::get_if<std::string>(&value)) return json.put(*text);
  if (const auto* list = std::get_if<std::vector<double>>(&value)) return json.put_array(*list);
  json.put(std::holds_alternative<double>(value) ? std::get<double>(value) : NAN);
}

}  // namespace

std::string json_opening(const WriteRequest& request, Kind kind) {
  std::string out = R"({"format":"batten","format_version":1)";
  JsonText json{out};
  if (!request.units.empty()) json.key("units").put(request.units);
  json.key("options").open('{');
  for (const auto& [name, value] : request.options) encode_option(json.key(name), value);
  out += '}';
  json.key(kind_name(kind)).open('[');
  return out;
}

std::string encode_json_items(const Batch& batch) {
  std::string out;
  JsonText json{out};
  for (std::size_t i = 0; i < item_count(batch); ++i) {
    out += ",\n{";
    if (!names_of(batch).empty()) json.key("name").put(names_of(batch)[i]);
    encode_report(json, report_of(batch), i);
    if (const auto* curves = std::get_if<CurveBatch>(&batch)) {
      encode_curve(json, (*curves)[i]);
      json.member("params", item_rows(curves->params, curves->param_offsets, i));
    } else if (const auto* surfaces = std::get_if<SurfaceBatch>(&batch)) {
      encode_surface(json, surfaces->surfaces[i]);
    } else {
      encode_samples(json, std::get<SampleBatch>(batch), i);
    }
    out += '}';
  }
  return out;
}

}  // namespace batten
