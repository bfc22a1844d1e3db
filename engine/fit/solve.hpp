#pragma once

#include <vector>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// What a search is for.
enum class Aim { window, fast, balanced, best };

/// Gives a piece that was never searched enough rows, and a first guess of its knots.
void seed_piece(Piece& piece);

/// Searches each piece from the knots and parameters in its rows, in full vectors of pieces of similar length. Those
/// that fail are tried again with more rows, and a few may stay unsolved.
void solve_pieces(std::vector<Piece*> pieces, Aim aim);

}  // namespace batten::fitting
