#include "io/dxf/dxf_shapes.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "batten/interpolate.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/conics.hpp"
#include "engine/curves/outlines.hpp"
#include "engine/curves/rewrap.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"
#include "io/cad/resolution.hpp"

namespace batten {
namespace {

/// Programs that compute knots in one precision and print them in another leave repeated knots a little apart.
void snap_rounded_knots(Curve& curve) {
  std::vector<double>& knots = curve.knots;
  const std::size_t degree = curve.degree;
  if (knots.size() < 2 * degree + 2) return;
  const double slack = 1e-9 * (knots.back() - knots.front());
  for (const std::size_t first : {std::size_t{0}, knots.size() - degree - 1}) {
    const auto [low, high] = std::minmax_element(&knots[first], knots.data() + first + degree + 1);
    if (*high - *low <= slack) std::fill_n(&knots[first], degree + 1, knots[first == 0 ? degree : first]);
  }
  for (std::size_t i = 1; i < knots.size(); ++i) {
    if (knots[i] < knots[i - 1] && knots[i - 1] - knots[i] <= slack) knots[i] = knots[i - 1];
  }
}

/// The cubic that AutoCAD draws through fit points: by chord length, with the end tangents given or else natural ends.
Curve through_fit_points(const DxfEntity& entity) {
  SampleBatch samples{.dim = 3, .points = entity.points(11), .closed = {is_marked_closed(entity)}};
  samples.offsets.push_back(samples.points.size() / 3);
  for (const int code : {12, 13}) {
    const DxfPoint tangent = entity.point(code);
    if (tangent == DxfPoint{} || samples.points.empty() || is_marked_closed(entity)) continue;
    samples.tangents.resize(samples.points.size(), NAN);
    std::copy_n(tangent.begin(), 3, code == 12 ? samples.tangents.begin() : samples.tangents.end() - 3);
  }
  return valid_curve(interpolate(samples, {.ends = Ends::natural}), 0);
}

/// Appends the inner points of the arc whose bulge is the tangent of a quarter of its angle.
void append_arc(const double* from, const double* to, double bulge, std::vector<double>& points) {
  const double angle = 4 * std::atan(bulge);
  const int steps = static_cast<int>(std::ceil(std::abs(angle) / (std::numbers::pi / 90)));
  const std::complex<double> chord(to[0] - from[0], to[1] - from[1]);
  for (int i = 1; i < steps; ++i) {
    const double part = angle * i / steps;
    const double turn = (part - angle) / 2;
    const auto offset =
        chord * std::complex(std::cos(turn), std::sin(turn)) * (std::sin(part / 2) / std::sin(angle / 2));
    points.insert(points.end(), {from[0] + offset.real(), from[1] + offset.imag(), from[2]});
  }
}

std::vector<double> vertex_bulges(const DxfEntity& entity) {
  std::vector<double> bulges;
  for (const DxfGroup& group : entity.groups) {
    if (group.code == 10) bulges.push_back(0);
    if (group.code == 42 && !bulges.empty()) bulges.back() = group.value;
  }
  if (!bulges.empty() && !is_marked_closed(entity)) bulges.back() = 0;
  return bulges;
}

Curve spline_of(const DxfEntity& entity, Notes& notes) {
  Curve curve{.degree = std::max(entity.integer(71), 0),
              .dim = 3,
              .knots = entity.numbers(40),
              .control_points = entity.points(10),
              .weights = entity.numbers(41)};
  if (curve.control_points.empty()) {
    curve = through_fit_points(entity);
    notes.add("splines with fit points only, read as the cubics through them");
  }
  snap_rounded_knots(curve);
  return curve;
}

struct PolylineParts {
  std::vector<double> vertices;  ///< [N, 3], in the polyline's own coordinates.
  std::vector<double> bulges;
  DxfPlacement placement;
};

PolylineParts polyline_parts(const DxfShape& shape) {
  const DxfEntity& entity = shape.entity;
  PolylineParts parts{entity.points(10), vertex_bulges(entity), shape.placement};
  if (entity.type == "POLYLINE" && (entity.integer(70) & 8) != 0) {
    std::ranges::fill(parts.bulges, 0);
    return parts;
  }
  // Some programs give the elevation in each vertex instead.
  for (std::size_t z = 2; entity.number(38) != 0 && z < parts.vertices.size(); z += 3)
    parts.vertices[z] = entity.number(38);
  parts.placement = shape.placement.after(object_coordinates(entity));
  return parts;
}

Curve bulged_side(Vec3 from, Vec3 to, double bulge) {
  // The sag of a lesser bulge is below what the rounding of its far centre would do.
  constexpr double least_bulge = 1e-8;
  if (std::abs(bulge) < least_bulge) return bezier_curve(std::array{from, to}, 3);
  const Vec3 up{0, 0, 1}, centre = mix(from, to, 0.5) + (1 / bulge - bulge) / 4 * cross(up, to - from);
  Curve arc = elliptic_arc({centre, from - centre, cross(up, from - centre)}, 0, 4 * std::atan(bulge), 3);
  set_ends(arc, from, to);
  return arc;
}

std::optional<Curve> exact_polyline(const DxfShape& shape) {
  const auto [vertices, bulges, placement] = polyline_parts(shape);
  std::vector<Curve> sides;
  for (std::size_t i = 0; i + (is_marked_closed(shape.entity) ? 0 : 1) < bulges.size(); ++i) {
    const Vec3 from = Vec3::at(&vertices[3 * i]), to = Vec3::at(&vertices[3 * ((i + 1) % bulges.size())]);
    if (from != to) sides.push_back(bulged_side(from, to, bulges[i]));
  }
  if (sides.empty()) return std::nullopt;
  Curve curve = concatenate(sides);
  placement.apply(curve.control_points);
  return curve;
}

/// Early releases give z as an elevation.
Vec3 point_of(const DxfEntity& entity, int code) {
  return Vec3::at(entity.point(code, {0, 0, entity.number(38)}).data());
}

Curve line_of(const DxfEntity& entity) {
  return bezier_curve(std::array{point_of(entity, 10), point_of(entity, 11)}, 3);
}

/// From one angle counterclockwise to another. Angles that differ by whole turns, to the digits of a file, make one.
double sweep_between(double start, double end) {
  constexpr double turn = 2 * std::numbers::pi, rounding = 1e-6;
  const double sweep = end - start - turn * std::floor((end - start) / turn);
  return std::abs(end - start) > 1 && std::min(sweep, turn - sweep) < rounding ? turn : sweep;
}

Curve conic_of(const DxfEntity& entity) {
  constexpr double degree = std::numbers::pi / 180;
  const DxfPlacement own = object_coordinates(entity);
  if (entity.type == "ELLIPSE") {
    const Vec3 major = Vec3::at(entity.point(11).data()), normal = Vec3::at(own.axes[2].data());
    const double start = entity.number(41), end = entity.number(42, 360 * degree);
    return elliptic_arc({point_of(entity, 10), major, entity.number(40, 1) * cross(normal, major)}, start,
                        sweep_between(start, end), 3);
  }
  const double radius = std::abs(entity.number(40));
  const bool is_arc = entity.type == "ARC";
  const double start = is_arc ? entity.number(50) * degree : 0, end = (is_arc ? entity.number(51, 360) : 360) * degree;
  Curve curve =
      elliptic_arc({point_of(entity, 10), {radius, 0, 0}, {0, radius, 0}}, start, sweep_between(start, end), 3);
  own.apply(curve.control_points);
  return curve;
}

}  // namespace

bool is_marked_closed(const DxfEntity& entity) { return (entity.integer(70) & 1) != 0; }

std::optional<Curve> dxf_curve(const DxfShape& shape, Notes& notes) {
  const DxfEntity& entity = shape.entity;
  std::optional<Curve> curve = shape.is_spline()       ? spline_of(entity, notes)
                               : shape.is_polyline()   ? exact_polyline(shape)
                               : entity.type == "LINE" ? line_of(entity)
                                                       : conic_of(entity);
  if (!curve) return curve;
  if (!shape.is_polyline()) shape.placement.apply(curve->control_points);
  validate(*curve);
  if (!shape.is_spline() && BoxN(curve->control_points, 3).diagonal() == 0) return std::nullopt;
  return rewrap(*curve, resolution(curve->control_points));
}

std::vector<double> dxf_polyline(const DxfShape& shape, Notes& notes) {
  const auto [vertices, bulges, placement] = polyline_parts(shape);
  std::vector<double> points;
  for (std::size_t i = 0; i < bulges.size(); ++i) {
    const double* vertex = &vertices[3 * i];
    points.insert(points.end(), vertex, vertex + 3);
    if (std::isnan(bulges[i])) points.back() = bulges[i];
    if (std::abs(bulges[i]) > 0) append_arc(vertex, &vertices[3 * ((i + 1) % bulges.size())], bulges[i], points);
  }
  if (points.size() > vertices.size()) notes.add("polylines whose arcs were sampled every two degrees");
  placement.apply(points);
  return points;
}

}  // namespace batten
