// Measures one polyline, with its vertices across the lanes.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// Arrays that these kernels take along one curve have a value before their start, and this many past their end.
inline constexpr std::size_t padding = 16;

struct Polyline {
  int dim;
  bool has_radius;  ///< The last coordinate is a radius, which counts in steps and turns but not in the length.
  bool closed;      ///< The last vertex repeats the first.
  std::size_t chord_count;
  const double* points;  ///< [dim, stride]
  std::size_t stride;
};

struct StepSurvey {
  Polyline line;
  double* steps;  ///< Out: from each vertex to the next, with those of the neighbouring chords beyond both ends.
  double length = 0;
  double shortest_step = 0;
};

/// A chord's risk is the larger turn at its ends, times how much longer it is than its shorter neighbour, up to 4.
struct TurnSurvey {
  Polyline line;
  const double* steps;
  double shortest_risky_step;
  double risk_levels[2];
  double* squared_turns;  ///< Out: of how far the unit direction moves at each vertex: 0 straight on, 2 straight back.
  double* risks;          ///< Out: how many of the levels each chord's risk is above.
  double total_risk = 0;
};

BATTEN_KERNEL(void, survey_steps, StepSurvey&);
BATTEN_KERNEL(void, survey_turns, TurnSurvey&);

}  // namespace batten::kernels
