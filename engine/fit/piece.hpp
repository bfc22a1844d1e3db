// A stretch of a track that is fitted on its own, in one lane.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/fit/track.hpp"

namespace batten::fitting {

/// A point of the polyline that the curve is held to: a vertex, or a point on the chord that follows one.
struct Row {
  double param = 0;     ///< Where the curve passes it.
  double fraction = 0;  ///< Of the chord. 0 on the vertex.
  std::uint32_t vertex = 0;
  bool knot = false;  ///< An inner knot of the piece sits at `param`.
};

/// What is fixed at one end of a piece: the position and the first `order` - 1 derivatives.
struct Jet {
  int order = 1;
  /// The next piece has the same jet, of the degree's order, and a single knot joins them. Otherwise the end is
  /// exactly on a sample: it is an end of the curve, or a corner.
  bool smooth = false;
  /// Derivative k times (degree - k)! / degree!, which are the terms of the blossom.
  std::array<Point, kernels::max_fit_degree> terms{};
};

/// What a piece falls back to, step by step, when its curve fails the search or the certificate.
enum class Care : std::uint8_t { usual, strict, last_resort };

struct Piece {
  const Track* track = nullptr;
  std::vector<Row> rows;
  Jet head;
  Jet tail;
  Care care = Care::usual;
  bool solved = false;
  /// The piece as a clamped spline from the first row's parameter to the last's.
  std::vector<double> inner_knots;
  std::vector<double> control_points;

  std::size_t spans() const { return inner_knots.size() + 1; }
};

}  // namespace batten::fitting
