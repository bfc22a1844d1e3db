// Measures one polyline, with its vertices across the lanes.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// Arrays that these kernels take along one curve have a value before their start, and this many past their end.
inline constexpr std::size_t padding = 16;

struct PolylineView {
  int dim;
  bool has_radius;  ///< The last coordinate is a radius, which counts in steps and turns but not in the length.
  bool closed;      ///< The last vertex repeats the first.
  std::size_t chord_count;
  const double* points;  ///< [dim, stride]
  std::size_t stride;
};

struct ChordLengths {
  PolylineView line;
  double* steps;  ///< Out: from each vertex to the next, with those of the neighbouring chords beyond both ends.
  double length = 0;
  double shortest_step = 0;
};

/// A spline is likely to swing away from a long chord beside a sharp turn. The estimate of that swing is the larger
/// turn at the chord's ends, times how much longer the chord is than its shorter neighbour, up to 4 times.
struct ChordTurns {
  PolylineView line;
  const double* steps;
  double shortest_split_chord;
  double swing_levels[2];
  double* squared_turns;  ///< Out: of how far the unit direction moves at each vertex: 0 straight on, 2 straight back.
  double* extra_rows;     ///< Out: for each chord, how many of the levels its swing is above.
  double total_extra_rows = 0;
};

/// How far the contract lets a curve bulge from each chord, beyond the tolerance: the chord's length times a third of
/// the larger turn at its ends, and at most a quarter of its length. Rounding only ever lowers the result.
struct ChordBulges {
  PolylineView line;  ///< Without a radius, and without a repeated point.
  double rounding;    ///< Of a point.
  double first_turn;  ///< At the two ends, in radians.
  double last_turn;
  double* lengths;  ///< Working space.
  double* turns;    ///< Working space.
  double* bulges;   ///< Out.
};

BATTEN_KERNEL(void, measure_bulges, const ChordBulges&);
BATTEN_KERNEL(void, measure_chords, ChordLengths&);
BATTEN_KERNEL(void, measure_turns, ChordTurns&);

}  // namespace batten::kernels
