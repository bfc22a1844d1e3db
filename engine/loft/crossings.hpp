// Whether sections cross.
#pragma once

#include <vector>

#include "batten/splines.hpp"
#include "engine/loft/section_curve.hpp"

namespace batten::engine::loft {

/// The spans of a curve that cross themselves or another, as seen along z. `margin` is the rounding of its points.
std::vector<std::size_t> crossing_cubics(const std::vector<SpanCubic>& curve, bool closed, double margin);

/// The same for a polyline.
bool polyline_crosses_itself(std::span<const Vec3> points, bool closed, double margin);

/// A place where a flat curve of constant v crosses itself, on a surface that is cubic in u. It finds loops of any
/// size.
std::optional<Vec3> crossing_between_sections(const Surface& surface);

/// Whether two cubic splines come within about `margin` of each other, as seen along z.
bool curves_touch(const Curve& first, const Curve& second, double margin);

}  // namespace batten::engine::loft
