#pragma once

#include <cstdint>
#include <span>

#include "batten/samples.hpp"

namespace batten {

inline constexpr std::size_t max_concave_corners = 4096;

/// Adds triangles that cover a polygon of three or more of the mesh's vertices, and that turn the same way.
/// Throws Error on a concave polygon of more than `max_concave_corners` corners.
void add_polygon(Mesh& mesh, std::span<const std::uint32_t> corners);

}  // namespace batten
