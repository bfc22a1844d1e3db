#pragma once

#include <vector>

#include "engine/loft/mesh/tube.hpp"

namespace batten::engine::loft {

/// Tubes that meet end at exactly one height, to which their end loops are moved by less than half of `tol`.
std::vector<Tube> find_tubes(const Mesh& mesh, double tol);

}  // namespace batten::engine::loft
