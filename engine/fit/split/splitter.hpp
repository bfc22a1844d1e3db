// The second stage of a fit: splits a polyline into segments, at its corners, at the seam of a closed curve, and
// wherever it is too long for a lane.
//
// Segments that meet smoothly must agree on the position and the derivatives at their junction. Those come from a quick
// fit of a window, which is a short run of rows around the junction. The segments are then independent, so one long
// curve can fill all lanes, and a closed curve needs no periodic solve. The price is a knot at each junction, which a
// fit of the whole curve might not have needed.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/fit/search/schedules.hpp"
#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

class Splitter {
 public:
  /// With `thins`, the rows skip the vertices that the polyline's `thinning` then drops.
  Splitter(Polyline& polyline, std::optional<double> corner_degrees, Effort effort, bool thins);

  /// The windows to solve.
  PoolVector<Segment>& windows() { return windows_; }

  /// The segments in order, once the windows are solved.
  PoolVector<Segment> split();

 private:
  /// A row where segments meet or the polyline ends.
  struct Boundary {
    std::size_t row;
    bool smooth;
    std::size_t before = 0;  ///< The rows of its window on either side.
    std::size_t after = 0;
    std::size_t window = 0;
  };

  void place_boundaries();
  void make_windows();
  double period() const { return rows_.back().param - rows_[0].param; }

  const Polyline* polyline_;
  SplitSizes sizes_;
  PoolVector<Row> rows_;
  std::vector<std::size_t> corner_rows_;
  PoolVector<Boundary> boundaries_;
  PoolVector<Segment> windows_;
};

}  // namespace batten::engine::fit
