// Samples as the places that a spline must pass through.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "batten/samples.hpp"
#include "engine/curves/homogeneous.hpp"

namespace batten {

struct Node {
  const double* point = nullptr;
  double radius = 0;
  const double* derivatives = nullptr;  ///< [order, dim], or one direction if `only_direction`.
  int order = 0;                        ///< The highest derivative that is prescribed.
  bool only_direction = false;
  double chord = 0;  ///< From the node before.
  double param = 0;
};

/// Sample `index` of a curve, without its chord. `noun` is what a message calls it. Throws Failure on bad numbers.
Node read_node(const SampleBatch& samples, std::size_t curve, std::size_t index, const char* noun);

/// Throws Failure unless a spline of this degree can take the node's derivatives.
void expect_order_below(const Node& node, int degree, std::size_t index, const char* noun);

/// True if two points differ by no more than the rounding of their coordinates.
bool same_point(const double* a, const double* b, std::size_t dim);

/// The point of node i and its derivatives, as [order + 1, columns.width()]; a weight column is left alone. The length
/// of a direction and the slope of the radius come from the neighbours. Periodic nodes repeat the first at the end.
void node_rows(std::span<const Node> nodes, std::size_t i, bool periodic, Columns columns, double* rows);

/// Appends `count` distinct parameters for inner node i, spread evenly over the half gaps on either side of it.
/// Knots laid out by these give each of its conditions a control point, and still are single.
void spread_node(std::span<const Node> nodes, std::size_t i, int count, std::vector<double>& sites);

/// Turns n such parameters into n - 1 knots. An odd degree keeps all but the last, and an even one takes the midpoints,
/// because knots on the samples would let errors run along the whole curve.
void sites_to_knots(std::vector<double>& sites, std::size_t first, int degree);

}  // namespace batten
