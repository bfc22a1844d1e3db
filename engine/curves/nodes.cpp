#include "engine/curves/nodes.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {
namespace {

bool is_free_row(std::span<const double> row) {
  return std::all_of(row.begin(), row.end(), [](double value) { return std::isnan(value); });
}

/// The harmonic mean of two slopes, or 0 where they differ in sign, so that a radius does not overshoot.
double cautious_slope(double before, double after) {
  return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

}  // namespace

Node read_node(const SampleBatch& samples, std::size_t curve, std::size_t index, const char* noun) {
  const std::size_t dim = samples.dim;
  const std::size_t row = samples.offsets[curve] + index;
  const auto finite = [&](const double* values, std::size_t count, const char* what) {
    if (all_finite({values, count})) return values;
    throw Failure(Status::not_finite, fmt::format("{}{} {} is not finite", what, noun, index));
  };
  Node node{.point = finite(&samples.points[row * dim], dim, "")};
  if (!samples.radii.empty()) node.radius = *finite(&samples.radii[row], 1, "the radius of ");
  if (node.radius < 0) {
    throw Failure(Status::invalid_curve, fmt::format("the radius of {} {} is negative", noun, index));
  }
  node.derivatives = samples.derivatives.data() + row * samples.derivative_count * dim;
  while (node.order < samples.derivative_count && !is_free_row({node.derivatives + node.order * dim, dim})) {
    finite(node.derivatives + node.order++ * dim, dim, "a derivative of ");
  }
  if (node.order > 0 || samples.tangents.empty() || is_free_row({&samples.tangents[row * dim], dim})) return node;
  node.derivatives = finite(&samples.tangents[row * dim], dim, "the tangent of ");
  if (norm(node.derivatives, dim) == 0) {
    throw Failure(Status::invalid_curve, fmt::format("the tangent of {} {} is zero; NaN leaves it free", noun, index));
  }
  node.order = 1;
  node.only_direction = true;
  return node;
}

void expect_order_below(const Node& node, int degree, std::size_t index, const char* noun) {
  if (node.order < degree) return;
  throw Failure(Status::invalid_curve,
                fmt::format("{} {} has a derivative of order {}, but the order must be below the degree, {}", noun,
                            index, node.order, degree));
}

bool same_point(const double* a, const double* b, std::size_t dim) {
  const double slack = 16 * double_epsilon * largest_magnitude({a, dim});
  return std::equal(a, a + dim, b, [&](double x, double y) { return std::abs(x - y) <= slack; });
}

void node_rows(std::span<const Node> nodes, std::size_t i, bool periodic, Columns columns, double* rows) {
  const Node& node = nodes[i];
  const std::size_t dim = columns.dim;
  std::copy_n(node.point, dim, rows);
  if (columns.radius) rows[dim] = node.radius;
  if (node.order == 0) return;

  // The gaps on either side, by the nodes that end them. At an open end both are the same gap.
  const std::size_t last = nodes.size() - 1;
  const std::size_t before = i > 0 ? i : periodic ? last : 1;
  const std::size_t after = i < last ? i + 1 : periodic ? 1 : last;
  const auto step = [&](std::size_t k) { return nodes[k].param - nodes[k - 1].param; };
  const auto slope = [&](std::size_t k) { return (nodes[k].radius - nodes[k - 1].radius) / step(k); };
  const double speed = (nodes[before].chord + nodes[after].chord) / (step(before) + step(after));
  const double scale = node.only_direction ? speed / norm(node.derivatives, dim) : 1;
  for (int k = 1; k <= node.order; ++k) {
    double* row = rows + k * columns.width();
    for (std::size_t c = 0; c < dim; ++c) row[c] = scale * node.derivatives[(k - 1) * dim + c];
    if (columns.radius) row[dim] = k == 1 ? cautious_slope(slope(before), slope(after)) : 0;
  }
}

void spread_node(std::span<const Node> nodes, std::size_t i, int count, std::vector<double>& sites) {
  for (int k = 0; k < count; ++k) {
    const double share = (k - 0.5 * (count - 1)) / count;
    sites.push_back(nodes[i].param + std::abs(share) * (nodes[share < 0 ? i - 1 : i + 1].param - nodes[i].param));
  }
}

void sites_to_knots(std::vector<double>& sites, std::size_t first, int degree) {
  if (degree % 2 == 0) {
    for (std::size_t i = first; i + 1 < sites.size(); ++i) sites[i] = (sites[i] + sites[i + 1]) / 2;
  }
  sites.pop_back();
}

}  // namespace batten
