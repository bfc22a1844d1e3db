// The geometry of DXF entities, in 3D and in the drawing's coordinates.
#pragma once

#include <optional>

#include "io/dxf/dxf_drawing.hpp"

namespace batten {

/// Any shape as an exact curve. Nothing for a line, a conic or a polyline of no length. Throws Failure if it is not
/// valid.
std::optional<Curve> dxf_curve(const DxfShape& shape, Notes& notes);

/// The points of a polyline, as [N, 3]. An arc between two vertices gets a point every two degrees.
std::vector<double> dxf_polyline(const DxfShape& shape, Notes& notes);

/// Whether a polyline, or a spline through fit points, is marked as closed.
bool is_marked_closed(const DxfEntity& entity);

}  // namespace batten
