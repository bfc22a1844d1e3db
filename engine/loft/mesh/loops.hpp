// The curves in which planes of constant z cut a mesh.
#pragma once

#include <span>
#include <vector>

#include "engine/geometry/box.hpp"
#include "engine/slice/contours.hpp"

namespace batten::engine::loft {

/// The share of the tolerance that is spent on dropping points from a cut.
inline constexpr double thinning_share = 0.04;

/// One curve of a cut. A closed one runs anticlockwise, and ends on its first point again.
struct Loop {
  std::vector<Vec3> points;
  std::vector<double> clearances;  ///< For each point, the distance to the plane's other loops, if that is small.
  Box3 box;
  double length = 0;
  double area = 0;
  bool closed = false;
  bool hole = false;  ///< Whether an odd number of loops enclose it.

  double height() const { return points[0].z; }
};

/// The contours of one plane, thinned, and without those that are smaller than `tol`.
std::vector<Loop> loops_of(const slice::Section& section, double tol);

/// Fills in the clearances of the loops of one plane. Those above `reach` are infinite.
void measure_clearances(std::span<Loop* const> loops, double reach);

/// The least distance across a neck or a spike of a loop, or to another loop, if that is below `limit`.
double narrowest_gap(const Loop& loop, double limit);

/// The Hausdorff distance between two loops as seen along z, or infinity if it is above `limit`.
double distance_between(const Loop& first, const Loop& second, double limit);

}  // namespace batten::engine::loft
