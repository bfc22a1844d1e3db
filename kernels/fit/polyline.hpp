// Measures one polyline, with its vertices across the lanes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// Arrays that these kernels take along one curve have a value before their start, and this many past their end.
inline constexpr std::size_t padding = 16;

/// Fills the box round `count` points, at least one, whose coordinates lie together. Returns false if one is not
/// finite.
BATTEN_KERNEL(bool, bound_points, const double* points, std::size_t count, int dim, double* low, double* high);

/// Fills `column` with (value - `shift`) * `scale`, for `count` values that lie `step` apart.
BATTEN_KERNEL(void, copy_to_column, const double* values, std::size_t count, int step, double shift, double scale,
              double* column);

/// Lists the places of the values that are at least `limit`, and returns how many they are. `rest` becomes the largest
/// of the others, or 0.
BATTEN_KERNEL(std::size_t, find_large, const double* values, std::size_t count, double limit, std::uint32_t* places,
              double& rest);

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

/// Fills `squared_turns` for each vertex, with the square of how far the unit direction moves there: 0 straight on,
/// and 4 straight back. The ends of an open polyline get 0. No chord may have the length 0. Returns the largest.
BATTEN_KERNEL(double, measure_turns, const PolylineView&, const double* steps, double* squared_turns);

BATTEN_KERNEL(void, measure_chords, ChordLengths&);

/// The chords of a polyline, as those two kernels have measured them.
struct Chords {
  std::size_t count;
  const double* steps;
  const double* squared_turns;
};

/// Fills `bulges` with each chord's length times a third of the larger turn at its ends, and at most a quarter of its
/// length. Each turn is first lowered by `doubt`, in radians, so that rounding cannot raise the result.
BATTEN_KERNEL(void, measure_bulges, const Chords&, double doubt, double* bulges);

/// A spline is likely to swing away from a long chord beside a sharp turn. The estimate of that swing is the larger
/// turn at the chord's ends, times how much longer the chord is than its shorter neighbour, up to this ratio.
inline constexpr double most_swing_ratio = 4;
struct SwingLevels {
  double shortest_chord;  ///< A shorter one counts as above no level.
  double levels[2];
};

/// Fills `counts` with how many of the levels each chord's swing is above, and returns their sum.
BATTEN_KERNEL(double, count_swings, const Chords&, const SwingLevels&, double* counts);

}  // namespace batten::kernels
