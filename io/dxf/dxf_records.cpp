#include "io/dxf/dxf_records.hpp"

#include <algorithm>
#include <cmath>

#include "batten/status.hpp"
#include "io/dxf/dxf_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

bool bears_geometry(std::string_view type) {
  return type == "SPLINE" || type == "LWPOLYLINE" || type == "POLYLINE" || type == "VERTEX" || type == "INSERT" ||
         type == "BLOCK";
}

}  // namespace

double DxfEntity::number(int code, double absent) const {
  const auto group = std::ranges::find(groups, code, &DxfGroup::code);
  return group != groups.end() ? group->value : absent;
}

int DxfEntity::integer(int code, int absent) const {
  const double value = number(code, absent);
  return std::isnan(value) ? absent : static_cast<int>(std::clamp(value, -32768.0, 32767.0));
}

std::vector<double> DxfEntity::numbers(int code) const {
  std::vector<double> values;
  for (const DxfGroup& group : groups) {
    if (group.code == code) values.push_back(group.value);
  }
  return values;
}

std::vector<double> DxfEntity::points(int code) const {
  std::vector<double> values;
  for (const DxfGroup& group : groups) {
    if (group.code == code) values.insert(values.end(), {group.value, 0, 0});
    if (group.code == code + 10 && !values.empty()) values[values.size() - 2] = group.value;
    if (group.code == code + 20 && !values.empty()) values.back() = group.value;
  }
  return values;
}

DxfPoint DxfEntity::point(int code, DxfPoint absent) const {
  return {number(code, absent[0]), number(code + 10, absent[1]), number(code + 20, absent[2])};
}

DxfRecords::DxfRecords(TextReader text) : text_(std::move(text)) {
  const std::string_view start = text_.peek(32);
  if (trim_spaces(start).empty()) throw Error(text_.name() + ": the file is empty");
  if (start.starts_with("AutoCAD Binary DXF") || start.starts_with("AC10")) {
    throw Error(text_.name() + ": this is binary DXF or DWG; save the drawing as ASCII DXF");
  }
  text_.skip(start.find_first_not_of(" \t\n"));
  std::string_view value;
  if (read_group(value) != 0 || trim_spaces(value) != "SECTION")
    text_.fail("this is not DXF, which starts with a SECTION");
  coming_ = "SECTION";
}

DxfEntity DxfRecords::next() {
  DxfEntity entity{.type = coming_, .line = text_.line_number()};
  if (entity.type == "EOF") return entity;
  const bool geometric = bears_geometry(entity.type);
  bool ours = false;
  bool units = false;
  std::string_view value;
  for (int code = 0; (code = read_group(value)) != 0;) {
    if (geometric && ((code >= 10 && code < 100) || (code >= 210 && code < 240)))
      entity.groups.push_back({code, read_number(value)});
    if (code == 2 && entity.label.empty()) entity.label = trim_spaces(value);
    if (code == 8) entity.layer = unescape_dxf(trim_spaces(value));
    if (code == 9) units = trim_spaces(value) == "$INSUNITS";
    if (code == 70 && units) unit_code_ = static_cast<int>(parse_integer(trim_spaces(value)).value_or(0));
    if (code == 1001) ours = trim_spaces(value) == dxf_application;
    if (code == 1000 && ours) entity.name += unescape_dxf(value);
  }
  coming_ = trim_spaces(value);
  return entity;
}

/// Returns the code. Comments are passed over.
int DxfRecords::read_group(std::string_view& value) {
  for (;;) {
    if (!text_.next_line(value)) text_.fail("the file was cut short: it has no EOF");
    const std::int64_t code = parse_integer(trim_spaces(value)).value_or(-1);
    if (code < 0 || code > 1071) text_.fail(excerpt(value) + " is not a DXF group code");
    if (!text_.next_line(value)) text_.fail("the file was cut short: it has no EOF");
    if (code != 999) return static_cast<int>(code);
  }
}

/// Some programs write DXF with the decimal comma of their locale.
double DxfRecords::read_number(std::string_view value) const {
  const auto number = parse_number(trim_spaces(value), value.find(',') != std::string_view::npos ? ',' : '.');
  if (!number) text_.fail(excerpt(value) + " is not a number");
  return *number;
}

}  // namespace batten
