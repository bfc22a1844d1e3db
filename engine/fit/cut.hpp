// Cuts a track into pieces: at its corners, at the seam of a closed track, and wherever it is too long for a lane.
//
// Pieces that meet smoothly must agree on the position and derivatives at their junction. Those come from a quick fit
// of a short window of rows around it. The pieces are then independent, and a closed curve needs no periodic solve.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/fit/piece.hpp"
#include "engine/fit/schedules.hpp"

namespace batten::fitting {

class Cutter {
 public:
  Cutter(const Track& track, std::optional<double> corner_degrees, Effort effort);

  /// The windows to solve.
  Array<Piece>& windows() { return windows_; }

  /// The pieces in order, once the windows are solved.
  Array<Piece> cut();

 private:
  /// A row where pieces meet or the track ends.
  struct Site {
    std::size_t row;
    bool smooth;
    std::size_t before = 0;  ///< The rows of its window on either side.
    std::size_t after = 0;
    std::size_t window = 0;
  };

  void place_sites();
  void lay_windows();
  double period() const { return rows_.back().param - rows_[0].param; }

  const Track* track_;
  CutSizes sizes_;
  Array<Row> rows_;
  std::vector<std::size_t> corner_rows_;
  Array<Site> sites_;
  Array<Piece> windows_;
};

}  // namespace batten::fitting
