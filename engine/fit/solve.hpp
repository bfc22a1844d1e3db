// Sends pieces through the search kernel in full vectors.
#pragma once

#include <vector>

#include "engine/fit/piece.hpp"
#include "engine/fit/schedules.hpp"

namespace batten::fitting {

struct Task {
  Piece* piece;
  Aim aim;
};

/// Readies a piece for a search from the start, and gives it enough rows.
void seed_piece(Piece& piece);

/// True if the piece is unsolved, and another search may solve it.
bool is_pending(const Piece& piece, Aim aim);

/// Searches each piece once, from the knots and parameters in its rows, beside others of its kind and of similar
/// length. With `full_only`, those that would not fill a vector are left for a later call.
void search_pieces(const std::vector<Task>& tasks, Effort effort, bool full_only);

}  // namespace batten::fitting
