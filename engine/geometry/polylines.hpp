// Polylines as lists of points. A closed one ends on its first point again.
#pragma once

#include <span>
#include <vector>

#include "engine/geometry/vec3.hpp"

namespace batten {

/// The points that are needed to stay within `tol` of the polyline (Douglas and Peucker 1973), with both ends.
std::vector<Vec3> simplified(std::span<const Vec3> points, double tol);

/// The length up to each point.
std::vector<double> running_lengths(std::span<const Vec3> points);

/// Linear interpolation of `values` over the rising `keys`.
template <class Value>
Value look_up(std::span<const double> keys, std::span<const Value> values, double key) {
  const std::size_t i = std::upper_bound(keys.begin() + 1, keys.end() - 1, key) - keys.begin();
  const double share = keys[i] > keys[i - 1] ? (key - keys[i - 1]) / (keys[i] - keys[i - 1]) : 0;
  return values[i - 1] + share * (values[i] - values[i - 1]);
}

/// The area that a closed polyline encloses in the xy plane, positive if it runs anticlockwise.
double signed_area(std::span<const Vec3> ring);

/// Whether a closed polyline goes round a point an odd number of times, as seen along z.
bool encloses(std::span<const Vec3> ring, Vec3 point);

/// The same for another closed polyline, which may touch it.
bool encloses(std::span<const Vec3> ring, std::span<const Vec3> inner);

}  // namespace batten
