// Meshing works on whole-number coordinates over the domain, so that every geometric test is exact.
#pragma once

#include <array>
#include <cstdint>

namespace batten::engine::tessellate {

using Tick = std::int64_t;

/// The domain runs from 0 to this, in both directions.
inline constexpr Tick last_tick = Tick{1} << 40;

/// A point of the lattice, as (u, v).
using Node = std::array<Tick, 2>;

/// A part of a trimming loop, with the kept side on its left.
struct Edge {
  Node from;
  Node to;
};

struct Rectangle {
  Node low;
  Node high;
};

/// 1 if `c` is to the left of the line from `a` to `b`, -1 if to the right, and 0 if on it.
inline int side_of(const Node& a, const Node& b, const Node& c) {
  const __int128_t area =
      static_cast<__int128_t>(b[0] - a[0]) * (c[1] - a[1]) - static_cast<__int128_t>(b[1] - a[1]) * (c[0] - a[0]);
  return area > 0 ? 1 : area < 0 ? -1 : 0;
}

/// True if an edge lies along a side of the rectangle and has its inside on the right.
inline bool faces_out(const Edge& edge, const Rectangle& box) {
  const auto along = [&](int axis, Tick at) { return edge.from[axis] == at && edge.to[axis] == at; };
  return along(0, edge.to[1] > edge.from[1] ? box.low[0] : box.high[0]) ||
         along(1, edge.to[0] > edge.from[0] ? box.high[1] : box.low[1]);
}

}  // namespace batten::engine::tessellate
