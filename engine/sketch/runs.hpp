// One line or arc for a run of vertices, fitted without regard to its neighbours.
#pragma once

#include "engine/sketch/segment.hpp"

namespace batten::engine::sketch {

/// How the vertices of a segment lie about its circle, in tolerances.
struct Residuals {
  double rms = 0;
  double noise = 0;  ///< The part that changes from one vertex to the next.
  double trend = 0;  ///< The part that does not, less what noise explains.
  double length = 0;
  Index freedom = 0;  ///< The vertices beyond those that any line or circle could meet.
};

Residuals measure_residuals(const Vertices& vertices, const Segment& segment);

/// Sets the circle from the sums, for the kind that the segment has.
void fit_circle(const Vertices& vertices, Segment& segment);

/// The same from the vertices, which forgets any pulls.
void refit(const Vertices& vertices, Segment& segment);

/// The sum of squares of the better of line and arc, with a price on the arc's further unknown.
double fit_cost(const Vertices& vertices, const Sums& sums, Index count);

/// How strictly a least-squares fit must keep the tolerance. Later stages can pull a fit a little way.
enum class Strictness { strict, allows_noise };

/// True if the segment's circle keeps to its vertices, and passes them in order.
bool keeps_tolerance(const Vertices& vertices, const Segment& segment, Strictness strictness);

/// Chooses the kind and sets the circle, from the sums. Returns false if neither kind keeps the tolerance.
bool choose_fit(const Vertices& vertices, Segment& segment, Strictness strictness);

/// Moves an end in, past the vertices that already bend away toward the neighbour.
void trim(const Vertices& vertices, Segment& segment, bool at_tail);

/// Where the circles of two neighbours come nearest to each other, near the vertices between them.
Vec3 meeting_point(const Vertices& vertices, const Segment& first, const Segment& second);

}  // namespace batten::engine::sketch
