#pragma once

#include <vector>

#include "engine/loft/mesh/rows.hpp"
#include "engine/loft/mesh/tube_net.hpp"

namespace batten::engine::loft {

/// Fits the net's z to the heights of the used rows.
void fit_heights(const std::vector<Row>& rows, TubeNet& net);

/// A rectangle of parameters.
struct Cell {
  Interval u;
  Interval v;
};

/// One step toward the least distance from the used rows. It moves the net, and the rows' weights.
/// `crossings` has a list of cells for each time that the net was found to cross itself. There it is held back.
void improve_net(std::vector<Row>& rows, TubeNet& net, const std::vector<std::vector<Cell>>& crossings, double tol);

}  // namespace batten::engine::loft
