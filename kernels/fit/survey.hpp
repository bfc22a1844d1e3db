// Measures one polyline, with its vertices across the lanes.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// Arrays that these kernels take along one curve have a value before their start, and this many past their end.
inline constexpr std::size_t padding = 16;

struct Survey {
  int dim;
  bool has_radius;  ///< The last coordinate is a radius, which counts in steps and turns but not in chords.
  bool closed;      ///< The last vertex repeats the first.
  std::size_t chord_count;
  const double* points;  ///< [dim, stride]
  std::size_t stride;
  double* chords;  ///< Out: from each vertex to the next; 0 after the last.
  double* steps;   ///< Out: the same, with the change of radius.
  double* turns;   ///< Out: how far the unit direction moves at each vertex: 0 straight on, 2 straight back.
  /// Out: the larger turn at the ends of each chord, times how much longer it is than its shorter neighbour, up to 4.
  double* risks;

  double length = 0;
  double shortest_step = 0;
};

BATTEN_KERNEL(void, survey_polyline, Survey&);

}  // namespace batten::kernels
