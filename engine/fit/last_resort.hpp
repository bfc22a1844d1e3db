#pragma once

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// Solves a piece without a search, by following its polyline. Each vertex gets `degree` control points that lie on
/// the polyline within its reach. The curve then passes within that reach, and between two vertices it stays in the
/// hull of their control points, which hugs their chord.
void follow_polyline(Piece& piece);

/// True if `follow_polyline` needs fewer spans than the piece has, or had in its last search if that failed.
bool polyline_is_better(const Piece& piece);

}  // namespace batten::fitting
