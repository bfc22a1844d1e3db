// Cuts through a mesh that are dense enough to follow each loop from one to the next.
#pragma once

#include <vector>

#include "engine/loft/mesh/loops.hpp"

namespace batten::engine::loft {

/// Where a loop goes on in the next level.
struct Successor {
  int loop = -1;  ///< Negative if it ends.
  double distance = 0;
};

struct Level {
  double height = 0;
  std::vector<Loop> loops;
  std::vector<Successor> successors;  ///< One for each loop.
  bool linked = false;                ///< Whether `successors` is up to date.
  bool followed = false;              ///< Whether the loops here and in the next level all pair off.
};

/// Levels along z, from just below the mesh to just above it. They are about `tol` apart, and closer wherever a loop
/// would move by more than twice that. So where loops split, merge, step or end, that is between two very close levels.
std::vector<Level> cut_levels(const Mesh& mesh, double tol);

}  // namespace batten::engine::loft
