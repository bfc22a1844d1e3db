#include "io/dxf/dxf_entities.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "engine/curves/segments.hpp"
#include "engine/geometry/box.hpp"
#include "io/dxf/dxf_frame.hpp"
#include "io/dxf/dxf_placement.hpp"
#include "io/dxf/dxf_text.hpp"
#include "io/text/numbers.hpp"

namespace batten {

void DxfEntities::add_spline(const Curve& curve, std::string_view name) {
  const bool flat = BoxN(curve.control_points, 3).width(2) == 0;
  begin("SPLINE");
  out.text += flat ? "100\nAcDbSpline\n210\n0.0\n220\n0.0\n230\n1.0\n" : "100\nAcDbSpline\n";
  out.text +=
      fmt::format(" 70\n{}\n 71\n{}\n 72\n{}\n 73\n{}\n 74\n0\n", (flat ? 8 : 0) + (curve.weights.empty() ? 0 : 4),
                  curve.degree, curve.knots.size(), curve.size());
  for (const double knot : curve.knots) put(" 40\n", knot);
  for (std::size_t i = 0; i < curve.size(); ++i) {
    put_point(&curve.control_points[3 * i], 3);
    if (!curve.weights.empty()) put(" 41\n", curve.weights[i]);
  }
  put_name(name);
}

void DxfEntities::add_polyline(const Curve& line, std::string_view name) {
  const std::size_t count = line.size() - (line.closed ? 1 : 0);
  if (BoxN(line.control_points, 3).width(2) > 0) return add_space_polyline(line, count, name);
  begin("LWPOLYLINE");
  out.text += fmt::format("100\nAcDbPolyline\n 90\n{}\n 70\n{}\n", count, line.closed ? 1 : 0);
  put(" 38\n", line.control_points[2]);
  for (std::size_t i = 0; i < count; ++i) put_point(&line.control_points[3 * i], 2);
  put_name(name);
}

void DxfEntities::add_line(const SketchSegment& line, std::string_view name) {
  begin("LINE");
  out.text += "100\nAcDbLine\n";
  put_point(line.start.data(), 3);
  put_point(line.end.data(), 3, 11);
  put_name(name);
}

/// Many programs mirror an arc whose normal points down, so a clockwise one is written from its end.
void DxfEntities::add_arc(const SketchSegment& arc, std::string_view name) {
  const Vec3 own = to_vec3(arc.normal);
  const bool is_reversed = Vec3{own.z, own.y, own.x} < Vec3{};
  const Vec3 normal = (is_reversed ? -1 : 1) * own + Vec3{};
  const DxfPoint axis{normal.x, normal.y, normal.z};
  const DxfPlacement frame = object_coordinates(axis);
  const auto in_frame = [&](Vec3 way) {
    return DxfPoint{dot(way, to_vec3(frame.axes[0])), dot(way, to_vec3(frame.axes[1])), dot(way, normal)};
  };
  const auto degrees = [&](const DxfPoint& end) {
    const DxfPoint way = in_frame(to_vec3(end) - to_vec3(arc.centre));
    const double angle = std::atan2(way[1], way[0]) * 180 / std::numbers::pi;
    return angle < 0 ? angle + 360 : angle + 0.0;
  };
  begin(is_whole_circle(arc) ? "CIRCLE" : "ARC");
  out.text += "100\nAcDbCircle\n";
  put_point(in_frame(to_vec3(arc.centre)).data(), 3);
  put(" 40\n", arc.radius);
  if (normal != Vec3{0, 0, 1}) put_point(axis.data(), 3, 210);
  if (!is_whole_circle(arc)) {
    out.text += "100\nAcDbArc\n";
    put(" 50\n", degrees(is_reversed ? arc.end : arc.start));
    put(" 51\n", degrees(is_reversed ? arc.start : arc.end));
  }
  put_name(name);
}

void DxfEntities::add_space_polyline(const Curve& line, std::size_t count, std::string_view name) {
  const std::uint64_t owner = begin("POLYLINE");
  out.text += fmt::format("100\nAcDb3dPolyline\n 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n{}\n", line.closed ? 9 : 8);
  put_name(name);
  for (std::size_t i = 0; i < count; ++i) {
    begin("VERTEX", &owner);
    out.text += "100\nAcDbVertex\n100\nAcDb3dPolylineVertex\n";
    put_point(&line.control_points[3 * i], 3);
    out.text += " 70\n32\n";
  }
  begin("SEQEND", &owner);
}

std::uint64_t DxfEntities::begin(std::string_view type, const std::uint64_t* owner) {
  out.text.append("  0\n").append(type).append("\n  5\n");
  out.refer(out.entities);
  out.text += "\n330\n";
  owner != nullptr ? out.refer(*owner) : void(out.text += dxf_model_space);
  out.text.append("\n100\nAcDbEntity\n  8\n").append(layer) += '\n';
  return out.entities++;
}

void DxfEntities::put(std::string_view code, double value) {
  append_number(out.text += code, value);
  out.text += '\n';
}

void DxfEntities::put_point(const double* point, int dim, int code) {
  for (int c = 0; c < dim; ++c, code += 10) {
    const char digits[] = {code < 100 ? ' ' : char('0' + code / 100), char('0' + code / 10 % 10), char('0' + code % 10),
                           '\n'};
    put({digits, 4}, point[c]);
  }
}

void DxfEntities::put_name(std::string_view name) {
  if (!name.empty()) out.text += fmt::format("1001\n{}\n", dxf_application);
  for (const std::string& value : escape_dxf(name)) out.text += fmt::format("1000\n{}\n", value);
}

}  // namespace batten
