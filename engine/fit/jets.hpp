// The conditions at the ends of pieces.
#pragma once

#include <cstddef>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// An end exactly on a row.
Jet jet_on_row(const Track& track, const Row& row);

/// The end of an open curve, along the given tangent if there is one. `inner` is the row next to `row`.
Jet jet_at_end(const Track& track, const Row& row, const Row& inner);

/// A smooth junction that passes the inner row `row` as the piece's spline does, or as its polyline does if it is
/// unsolved.
Jet jet_within(const Piece& piece, std::size_t row);

/// The control point whose knots are the jet's parameter and the `count` values at `offsets` from it, with the jet's
/// parameter for the rest. `count` is below the jet's order.
void blossom(const Jet& jet, const double* offsets, int count, int dim, double* result);

/// Of the `degree` control points that have a smooth junction among their knots, the one at `place`. `junction` points
/// to that knot in the full knot vector.
void junction_point(const Jet& jet, const double* junction, int place, int dim, double* result);

/// Puts the control points next to ends with a given tangent on it, to the last digit.
void follow_tangents(Piece& piece);

}  // namespace batten::fitting
