#pragma once

#include <span>
#include <vector>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// A curve as it will be stored, and where it passes each sample.
struct Fitted {
  Curve curve;
  Columns params;  ///< Padded with the first before, and with where the curve ends, or returns to its start, after.
};

/// Joins the solved pieces of a track, in the user's coordinates. The domain is 0 to 1, or the given parameters'.
Fitted join_pieces(const Track& track, std::span<const Piece> pieces);

}  // namespace batten::fitting
