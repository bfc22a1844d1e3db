// A surface as one curve of many dimensions, whose control points are whole lines of the net. Whatever is linear in a
// curve's control points then works on surfaces too.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "batten/surface_toolkit.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

inline Direction across(Direction direction) { return direction == Direction::u ? Direction::v : Direction::u; }

inline const std::vector<double>& knots_along(const Surface& surface, Direction direction) {
  return direction == Direction::u ? surface.knots_u : surface.knots_v;
}

inline int degree_along(const Surface& surface, Direction direction) {
  return direction == Direction::u ? surface.degree_u : surface.degree_v;
}

/// 4 for a rational surface, and otherwise 3.
inline std::size_t homogeneous_width(const Surface& surface) { return surface.weights.empty() ? 3 : 4; }

/// Checks the degrees, the knots and the sizes of the arrays, but not the net. Throws Failure.
void validate_layout(const Surface& surface);

/// Surface `index`, validated. A surface that had failed throws its own status.
const Surface& valid_surface(const SurfaceBatch& surfaces, std::size_t index);

/// Exchanges the first two axes of a [rows, columns, width] array.
std::vector<double> transposed(std::span<const double> values, std::size_t rows, std::size_t columns,
                               std::size_t width);

/// The polynomial curve along `direction` whose control points are the lines of the homogeneous net.
Curve lines_along(const Surface& surface, Direction direction);

/// Undoes `lines_along`, and takes the other direction and the trimming loops from `surface`.
/// Throws Failure with `no_solution` if a weight is not positive.
Surface with_lines(const Surface& surface, Direction direction, const Curve& lines);

/// True if the two edges at which a parameter starts and ends are one curve.
bool is_closed_along(const Surface& surface, Direction direction);

/// The unit normal of the plane that holds all of a valid surface's control points, if one does. It points either way.
std::optional<Vec3> plane_of(const Surface& surface);

/// The distinct knots of one direction's domain.
std::vector<double> breakpoints(const Surface& surface, Direction direction);

/// `count` evenly spaced parameters in each span of `breaks`, and the last break.
std::vector<double> subdivided(std::span<const double> breaks, int count);

}  // namespace batten
