// A stretch of a track that is fitted on its own, in one lane.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/fit/track.hpp"

namespace batten::fitting {

/// A point of the polyline that the curve is held to: a vertex, or a point on the chord that follows one.
struct Row {
  double param;     ///< Where the curve passes it.
  double fraction;  ///< Of the chord. 0 on the vertex.
  std::uint32_t vertex;
  float knot;  ///< Above 0 if the gap that ends on this row holds a knot: the share of the gap before it.
};

/// What is fixed at one end of a piece: the position and the first `order` - 1 derivatives.
struct Jet {
  int order = 1;
  /// The next piece has the same jet, of the degree's order, and a single knot joins them. Otherwise the end is
  /// exactly on a sample: it is an end of the curve, or a corner.
  bool smooth = false;
  bool on_own_row = false;  ///< Its row was added for the junction.
  /// Derivative k times (degree - k)! / degree!, which are the terms of the blossom.
  std::array<Point, kernels::max_fit_degree> terms{};
};

/// What a piece falls back to, step by step, when its curve fails the search or the certificate.
enum class Care : std::uint8_t { usual, strict, last_resort };

struct Piece {
  const Track* track = nullptr;
  Array<Row> rows;
  Jet head;
  Jet tail;
  std::size_t anchor = 0;  ///< An inner row whose knot stays on it, or 0.
  Care care = Care::usual;
  int attempts = 0;  ///< Searches since it was seeded.
  bool solved = false;
  /// The piece as a clamped spline from the first row's parameter to the last's.
  Array<double> inner_knots;
  Array<double> control_points;

  std::size_t spans() const { return inner_knots.size() + 1; }

  /// An inner knot by its number, or the end that lies that way.
  double knot(std::ptrdiff_t i) const {
    if (i < 0) return rows[0].param;
    return i < std::ssize(inner_knots) ? inner_knots[i] : rows.back().param;
  }
};

}  // namespace batten::fitting
