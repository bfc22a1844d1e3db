// Where the methods put their targets and knots. Node 0 is the joint. Each function gives the other nodes their
// parameters, and appends to a tail's knots those after the joint, up to one copy of the last.
#pragma once

#include <span>
#include <vector>

#include "batten/splines.hpp"
#include "engine/curves/nodes.hpp"

namespace batten::engine::extend {

/// Lu et al.: a span as long as the original's last for each condition.
void space_uniformly(const Curve& curve, std::span<Node> nodes, std::vector<double>& knots);

/// Hu et al.: the chord's share of the original's own chords, knot to knot, times the original's domain.
void space_by_chords(const Curve& curve, std::span<Node> nodes, std::vector<double>& knots);

struct FairSpacing {
  double speed = 0;          ///< At the joint.
  bool closing = false;      ///< The last node is the curve's own start.
  bool dense = false;        ///< Gives each target as many knots as the degree, so that it hands no wiggle to the next.
  bool is_straight = false;  ///< The curve ends on a straight stretch, beside which the knots need not be short.
};

/// The chord over the speed, with degree - 1 spare knots beside each part of the original that must be joined.
void space_fairly(const Curve& curve, const FairSpacing& spacing, std::span<Node> nodes, std::vector<double>& knots);

}  // namespace batten::engine::extend
