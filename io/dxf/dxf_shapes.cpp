#include "io/dxf/dxf_shapes.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "batten/interpolate.hpp"
#include "engine/core/failure.hpp"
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

}  // namespace

bool is_marked_closed(const DxfEntity& entity) { return (entity.integer(70) & 1) != 0; }

Curve dxf_spline(const DxfShape& shape, Notes& notes) {
  const DxfEntity& entity = shape.entity;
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
  shape.placement.apply(curve.control_points);
  validate(curve);
  return rewrap(curve, resolution(curve.control_points));
}

std::vector<double> dxf_polyline(const DxfShape& shape, Notes& notes) {
  const DxfEntity& entity = shape.entity;
  std::vector<double> vertices = entity.points(10);
  if (entity.type == "POLYLINE" && (entity.integer(70) & 8) != 0) {
    shape.placement.apply(vertices);
    return vertices;
  }
  const double elevation = entity.number(38);
  const std::vector<double> bulges = vertex_bulges(entity);
  std::vector<double> points;
  for (std::size_t i = 0; i < bulges.size(); ++i) {
    double* vertex = &vertices[3 * i];
    vertex[2] = elevation;
    points.insert(points.end(), vertex, vertex + 3);
    if (std::isnan(bulges[i])) points.back() = bulges[i];
    if (std::abs(bulges[i]) > 0) append_arc(vertex, &vertices[3 * ((i + 1) % bulges.size())], bulges[i], points);
  }
  if (points.size() > vertices.size()) notes.add("polylines whose arcs were sampled every two degrees");
  shape.placement.after(object_coordinates(entity)).apply(points);
  return points;
}

}  // namespace batten
