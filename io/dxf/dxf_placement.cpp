#include "io/dxf/dxf_placement.hpp"

#include <cmath>
#include <numbers>

namespace batten {
namespace {

DxfPoint unit_dxf_vector(const DxfPoint& v) {
  const double length = std::hypot(v[0], v[1], v[2]);
  return {v[0] / length, v[1] / length, v[2] / length};
}

}  // namespace

void DxfPlacement::apply(std::span<double> points) const {
  if (*this == DxfPlacement()) return;
  for (std::size_t i = 0; i < points.size(); i += 3) {
    const DxfPoint p{points[i], points[i + 1], points[i + 2]};
    for (std::size_t c = 0; c < 3; ++c)
      points[i + c] = origin[c] + p[0] * axes[0][c] + p[1] * axes[1][c] + p[2] * axes[2][c];
  }
}

DxfPlacement DxfPlacement::after(DxfPlacement inner) const {
  apply(inner.origin);
  for (DxfPoint& axis : inner.axes) DxfPlacement{.axes = axes}.apply(axis);
  return inner;
}

DxfPlacement object_coordinates(const DxfEntity& entity) { return object_coordinates(entity.point(210, {0, 0, 1})); }

DxfPlacement object_coordinates(const DxfPoint& normal) {
  if (normal == DxfPoint{}) return {};
  const DxfPoint z = unit_dxf_vector(normal);
  const bool upright = std::abs(z[0]) < 1.0 / 64 && std::abs(z[1]) < 1.0 / 64;
  const DxfPoint x = unit_dxf_vector(upright ? DxfPoint{z[2], 0, -z[0]} : DxfPoint{-z[1], z[0], 0});
  const DxfPoint y{z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]};
  return {.axes = {x, y, z}};
}

DxfPlacement inserted_at(const DxfEntity& insert, const DxfPoint& base, int column, int row) {
  const double angle = insert.number(50) * std::numbers::pi / 180;
  const DxfPlacement turned{
      {{{std::cos(angle), std::sin(angle), 0}, {-std::sin(angle), std::cos(angle), 0}, {0, 0, 1}}}, insert.point(10)};
  const DxfPlacement scaled{
      {{{insert.number(41, 1), 0, 0}, {0, insert.number(42, 1), 0}, {0, 0, insert.number(43, 1)}}},
      {column * insert.number(44), row * insert.number(45), 0}};
  return object_coordinates(insert).after(turned).after(scaled).after({.origin = {-base[0], -base[1], -base[2]}});
}

}  // namespace batten
