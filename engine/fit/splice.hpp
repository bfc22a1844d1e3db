// Splits and merges solved pieces without changing the curve.
#pragma once

#include <cstddef>
#include <optional>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// Cuts a piece at one of its inner knots, and returns the part after it. A knot between two rows gets a row of its
/// own. Returns nothing, and leaves the piece alone, if the knot is too near a row or an end for that.
std::optional<Piece> split_piece(Piece& piece, std::size_t knot);

/// Appends the piece that follows a smooth tail. Returns the place of their junction among the rows, or 0 if that row
/// existed only for the junction and is gone.
std::size_t merge_pieces(Piece& piece, const Piece& next);

/// Moves a piece along the parameter.
void shift_piece(Piece& piece, double offset);

}  // namespace batten::fitting
