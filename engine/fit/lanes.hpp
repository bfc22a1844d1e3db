// Carries pieces into the lanes of the search kernel, and their splines back out.
#pragma once

#include <span>
#include <vector>

#include "engine/fit/piece.hpp"
#include "kernels/fit/search.hpp"

namespace batten::fitting {

/// The fewest spans that a piece's ends leave room for.
int fewest_spans(const Piece& piece);

/// True if single precision is enough to search this piece.
bool fits_floats(const Piece& piece);

/// Searches at most one vector's worth of pieces, which agree in dimension and in `fits_floats`, from the knots and
/// parameters in their rows. A piece that stays unsolved gets more rows where it failed.
void search_lanes(std::span<Piece* const> pieces, const kernels::Schedule& schedule);

}  // namespace batten::fitting
