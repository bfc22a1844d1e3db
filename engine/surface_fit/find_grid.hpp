#pragma once

#include <optional>

#include "batten/samples.hpp"

namespace batten::engine::surface_fit {

/// The grid that a list of 3D points is, if it is one: row after row, to and fro, or a lattice in any order.
std::optional<Grid> grid_among(const std::vector<double>& points);

}  // namespace batten::engine::surface_fit
