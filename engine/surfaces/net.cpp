#include "engine/surfaces/net.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/failure.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/box.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {

void validate_layout(const Surface& surface) {
  for (const Direction direction : {Direction::u, Direction::v}) {
    const bool in_u = direction == Direction::u;
    try {
      validate_knots(knots_along(surface, direction), degree_along(surface, direction), in_u ? surface.nu : surface.nv);
    } catch (const Failure& failure) {
      throw Failure(failure.status(), fmt::format("in {}, {}", in_u ? 'u' : 'v', failure.what()));
    }
  }
  const std::size_t count = surface.nu * surface.nv;
  if (surface.control_points.size() != 3 * count || (!surface.weights.empty() && surface.weights.size() != count)) {
    throw Failure(Status::invalid_curve,
                  fmt::format("a net of {} by {} has {} coordinates and {} weights", surface.nu, surface.nv,
                              surface.control_points.size(), surface.weights.size()));
  }
}

void validate(const Surface& surface) {
  validate_layout(surface);
  if (!all_finite(surface.control_points)) throw Failure(Status::not_finite, "a control point is not finite");
  if (!all_finite(surface.weights)) throw Failure(Status::not_finite, "a weight is not finite");
  for (std::size_t i = 0; i < surface.weights.size(); ++i) {
    if (surface.weights[i] > 0) continue;
    throw Failure(Status::invalid_curve, fmt::format("weight ({}, {}) is {}, which is not positive", i / surface.nv,
                                                     i % surface.nv, surface.weights[i]));
  }
}

const Surface& valid_surface(const SurfaceBatch& surfaces, std::size_t index) {
  pass_on_failure(surfaces.report, index);
  validate(surfaces.surfaces[index]);
  return surfaces.surfaces[index];
}

Interval domain(const Surface& surface, Direction direction) {
  const std::vector<double>& knots = knots_along(surface, direction);
  const int degree = degree_along(surface, direction);
  if (degree < 1 || degree > max_degree || knots.size() < 2 * (degree + std::size_t{1})) validate_layout(surface);
  return {knots[degree], knots[knots.size() - 1 - degree]};
}

std::vector<double> transposed(std::span<const double> values, std::size_t rows, std::size_t columns,
                               std::size_t width) {
  std::vector<double> result(values.size());
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      for (std::size_t c = 0; c < width; ++c)
        result[(j * rows + i) * width + c] = values[(i * columns + j) * width + c];
    }
  }
  return result;
}

Curve lines_along(const Surface& surface, Direction direction) {
  const std::size_t width = homogeneous_width(surface);
  const bool in_u = direction == Direction::u;
  Curve net = lift({.dim = 3, .control_points = surface.control_points, .weights = surface.weights});
  return {.degree = degree_along(surface, direction),
          .dim = static_cast<int>((in_u ? surface.nv : surface.nu) * width),
          .knots = knots_along(surface, direction),
          .control_points =
              in_u ? std::move(net.control_points) : transposed(net.control_points, surface.nu, surface.nv, width)};
}

Surface with_lines(const Surface& surface, Direction direction, const Curve& lines) {
  const Columns columns{.dim = 3, .weight = !surface.weights.empty()};
  const bool in_u = direction == Direction::u;
  Curve net = project(
      {.dim = columns.width(),
       .control_points = in_u ? lines.control_points
                              : transposed(lines.control_points, lines.size(), surface.nu, homogeneous_width(surface))},
      columns);
  return {.degree_u = in_u ? lines.degree : surface.degree_u,
          .degree_v = in_u ? surface.degree_v : lines.degree,
          .nu = in_u ? lines.size() : surface.nu,
          .nv = in_u ? surface.nv : lines.size(),
          .knots_u = in_u ? lines.knots : surface.knots_u,
          .knots_v = in_u ? surface.knots_v : lines.knots,
          .control_points = std::move(net.control_points),
          .weights = std::move(net.weights),
          .trims = surface.trims,
          .trim_rule = surface.trim_rule};
}

bool is_closed_along(const Surface& surface, Direction direction) {
  const Interval range = domain(surface, direction);
  const std::vector<double> start = iso_curve(surface, direction, range.start).control_points,
                            end = iso_curve(surface, direction, range.end).control_points;
  return distance(start.data(), end.data(), end.size()) <= 1e-9 * box_of(surface.control_points).diagonal();
}

std::optional<Vec3> plane_of(const Surface& surface) {
  const std::vector<double>& points = surface.control_points;
  const Vec3 origin = Vec3::at(points.data());
  const auto farthest = [&](const auto& measure) {
    Vec3 best;
    for (std::size_t i = 0; i < points.size(); i += 3) {
      if (const Vec3 offset = Vec3::at(&points[i]) - origin; measure(offset) > measure(best)) best = offset;
    }
    return best;
  };
  const Vec3 along = farthest([](Vec3 offset) { return norm(offset); });
  const Vec3 normal = unit(cross(along, farthest([&](Vec3 offset) { return norm(cross(along, offset)); })));
  const double height = dot(normal, farthest([&](Vec3 offset) { return std::abs(dot(normal, offset)); }));
  if (normal == Vec3{} || std::abs(height) > 1e-9 * norm(along) + 1e-14 * norm(origin)) return std::nullopt;
  return normal;
}

std::vector<double> breakpoints(const Surface& surface, Direction direction) {
  return breakpoints(Curve{.degree = degree_along(surface, direction), .knots = knots_along(surface, direction)});
}

std::vector<double> subdivided(std::span<const double> breaks, int count) {
  std::vector<double> params;
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
    for (int k = 0; k < count; ++k) params.push_back(breaks[i] + (breaks[i + 1] - breaks[i]) * k / count);
  }
  params.push_back(breaks.back());
  return params;
}

}  // namespace batten
