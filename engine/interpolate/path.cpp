#include "engine/interpolate/path.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::interpolate {
namespace {

double parameter_step(Params params, double chord) {
  if (params == Params::uniform) return 1;
  return params == Params::centripetal ? std::sqrt(chord) : chord;
}

double given_parameter(double param, const std::vector<Node>& before, std::size_t index) {
  if (!std::isfinite(param)) {
    throw Failure(Status::not_finite, fmt::format("the parameter of sample {} is not finite", index));
  }
  if (!before.empty() && param <= before.back().param) {
    throw Failure(Status::invalid_curve, fmt::format("the parameters must increase, but go from {} to {} at sample {}",
                                                     before.back().param, param, index));
  }
  return param;
}

bool derivatives_agree(const Node& a, const Node& b, std::size_t dim) {
  return same_point(a.derivatives, b.derivatives, std::min(a.order, b.order) * dim);
}

bool is_kink(const Node& node, const Node& repeat, std::size_t dim) {
  return same_point(&node.radius, &repeat.radius, 1) && !derivatives_agree(node, repeat, dim);
}

/// Lets `kept` stand for its repeat too.
void merge_repeat(Node& kept, const Node& repeat, std::size_t dim, std::size_t index) {
  if (!same_point(&kept.radius, &repeat.radius, 1) || !derivatives_agree(kept, repeat, dim)) {
    throw Failure(Status::no_solution, fmt::format("sample {} repeats the point before it with another radius or "
                                                   "tangent; --params uniform keeps both",
                                                   index));
  }
  if (repeat.order <= kept.order) return;
  kept.derivatives = repeat.derivatives;
  kept.order = repeat.order;
  kept.only_direction = repeat.only_direction;
}

/// Given parameters say nothing of the way back to the start, so it is taken at the mean speed.
void return_to_start(std::vector<Node>& nodes, Params params, std::size_t dim, double length) {
  Node start = nodes.front();
  if (same_point(start.point, nodes.back().point, dim)) return;
  start.chord = distance(start.point, nodes.back().point, dim);
  if (start.chord <= 16 * double_epsilon * length) return;
  const double scale = params == Params::given ? (nodes.back().param - start.param) / length : 1;
  start.param = nodes.back().param + scale * parameter_step(params, start.chord);
  nodes.push_back(start);
}

}  // namespace

std::vector<std::uint8_t> closed_curves(const SampleBatch& samples, Closed closed) {
  if (closed == Closed::automatic) return closed_flags(samples);
  return std::vector<std::uint8_t>(samples.size(), closed == Closed::yes ? 1 : 0);
}

void read_path(const SampleBatch& samples, std::size_t curve, Params params, bool closed, int degree,
               std::vector<Node>& nodes, bool keep_kinks) {
  pass_on_failure(samples.report, curve);
  nodes.clear();
  const std::size_t first = samples.offsets[curve];
  double length = 0;
  for (std::size_t i = 0; first + i < samples.offsets[curve + 1]; ++i) {
    Node node = read_node(samples, curve, i, "sample");
    expect_order_below(node, degree, i, "sample");
    if (i > 0 && !same_point(node.point, nodes.back().point, samples.dim)) {
      node.chord = distance(node.point, nodes.back().point, samples.dim);
    }
    if (params == Params::given) {
      node.param = given_parameter(samples.params[first + i], nodes, i);
    } else if (i > 0) {
      node.param = nodes.back().param + parameter_step(params, node.chord);
    }
    length += node.chord;
    if (!std::isfinite(length)) throw Failure(Status::not_finite, "the curve is too large for its length to be finite");
    if (i > 0 && node.param == nodes.back().param && !(keep_kinks && is_kink(nodes.back(), node, samples.dim))) {
      merge_repeat(nodes.back(), node, samples.dim, i);
    } else {
      nodes.push_back(node);
    }
  }
  // A signal that stays level over its own parameters is still a signal.
  if (nodes.size() < 2 || (length == 0 && (closed || params != Params::given))) {
    throw Failure(Status::too_few_points, "there are fewer than two distinct points");
  }
  if (closed) return_to_start(nodes, params, samples.dim, length);
}

void merge_seam(std::span<Node> nodes) {
  expect_closed_radius(nodes);
  Node& first = nodes.front();
  if (const Node& last = nodes.back(); last.order > first.order) {
    first = {first.point, first.radius, last.derivatives, last.order, last.only_direction, 0, first.param};
  }
}

void expect_closed_radius(std::span<const Node> nodes) {
  if (same_point(&nodes.front().radius, &nodes.back().radius, 1)) return;
  throw Failure(Status::no_solution, "the curve is closed, but ends with another radius than it starts with");
}

}  // namespace batten::engine::interpolate
