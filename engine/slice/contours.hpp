// Polylines in one plane, and the ways to put them together from fragments.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/meshes/vertices.hpp"

namespace batten::engine::slice {

struct Contour {
  std::vector<Vec3> points;
  bool closed = false;  ///< The first point is not repeated.

  double length() const;
};

using Section = std::vector<Contour>;

/// Two indices of nodes.
using Segment = std::array<std::uint32_t, 2>;

/// Splits a graph into loops that pass no node twice, and open paths over what is left, in linear time.
/// A segment that is given several times counts once.
Section trace_segments(const std::vector<Vec3>& nodes, const std::vector<Segment>& segments);

/// An offer to join two ends. Fragment i has the ends 2i, at its first point, and 2i + 1.
struct Link {
  double cost = 0;
  std::uint32_t from = 0;
  std::uint32_t to = 0;

  auto operator<=>(const Link&) const = default;
};

/// Takes the cheapest links whose ends are still free, and strings the open `fragments` together along them.
/// Joined ends that are within `same` of each other become one point.
Section link_fragments(const Section& fragments, std::vector<Link> links, double same);

/// Joins the loose ends that are within `gap` of each other, nearest first. `same` is as in link_fragments.
void join_loose_ends(Section& section, double gap, double same);

}  // namespace batten::engine::slice
