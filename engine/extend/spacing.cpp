#include "engine/extend/spacing.hpp"

#include "engine/core/failure.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::extend {
namespace {

double last_span_length(const Curve& curve) { return curve.knots.back() - curve.knots.end()[-curve.degree - 2]; }

/// The length of the polyline through the curve's points at its knots.
double knot_polyline_length(const Curve& curve) {
  Evaluator evaluator(curve, 0);
  double before[max_dimensions];
  std::copy_n(curve.control_points.begin(), curve.dim, before);
  double length = 0;
  for (const double t : breakpoints(curve)) {
    const double* point = evaluator.at(t);
    length += distance(before, point, curve.dim);
    std::copy_n(point, curve.dim, before);
  }
  return length;
}

/// Steps by the chord over the speed. That is the joint's, and changes by equal factors toward each node that has a
/// derivative of its own. A node where the curve is to stand still says nothing of the speed around it.
void step_by_speed(std::span<Node> nodes, double speed, std::size_t dim) {
  const double standstill = 1e-6 * speed;
  const auto own_speed = [&](const Node& node) {
    return node.order > 0 && !node.only_direction ? norm(node.derivatives, dim) : 0;
  };
  for (std::size_t i = 1; i < nodes.size();) {
    std::size_t next = i;
    while (next < nodes.size() && own_speed(nodes[next]) <= standstill) ++next;
    const double factor =
        next < nodes.size() ? std::pow(own_speed(nodes[next]) / speed, 1 / static_cast<double>(next + 1 - i)) : 1;
    for (; i <= next && i < nodes.size(); ++i, speed *= factor) {
      nodes[i].param = nodes[i - 1].param + nodes[i].chord / (speed * (1 + factor) / 2);
    }
  }
}

/// Writes degree - 1 knots from `joint` toward `far`. They are even unless the original's span beside the joint is
/// shorter than their step. Then they grow from that length, since its high derivatives mean nothing farther out.
/// `dense` starts them closer still.
template <class Iterator>
void grade_knots(double joint, double far, double span, int degree, bool dense, Iterator knot) {
  const double even = (far - joint) / degree;
  double step = std::copysign(std::min(std::abs(even), span) / (dense ? 2 * degree : 1), even);
  const double growth = step == even || degree < 3 ? 1 : std::pow(even / step, 1.0 / (degree - 1));
  for (int k = 1; k < degree; ++k, step *= growth) *knot++ = joint + k * step;
}

}  // namespace

void space_uniformly(const Curve& curve, std::span<Node> nodes, std::vector<double>& knots) {
  const double delta = last_span_length(curve);
  double spans = 0;
  for (Node& node : nodes.subspan(1)) {
    for (int k = 0; k <= node.order; ++k) knots.push_back(nodes[0].param + ++spans * delta);
    node.param = knots.back();
  }
}

void space_by_chords(const Curve& curve, std::span<Node> nodes, std::vector<double>& knots) {
  const double length = knot_polyline_length(curve);
  if (length == 0) throw Failure(Status::no_solution, "the curve's knots all fall on one point; use --method fair");
  const double pace = (curve.knots.back() - curve.knots.front()) / length;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    knots.push_back(nodes[i].param = nodes[i - 1].param + pace * nodes[i].chord);
  }
}

void space_fairly(const Curve& curve, const FairSpacing& spacing, std::span<Node> nodes, std::vector<double>& knots) {
  const int degree = curve.degree;
  const std::size_t last = nodes.size() - 1;
  step_by_speed(nodes, spacing.speed, curve.dim);
  const double joint = nodes[0].param;
  const double end = nodes[last].param;
  const auto site_count = [&](std::size_t i) { return spacing.dense ? degree : nodes[i].order + 1; };

  const std::size_t spare = knots.size();
  const std::size_t first = spare + degree - 1;
  knots.resize(first);
  for (std::size_t i = 1; i < last; ++i) spread_node(nodes, i, site_count(i), knots);
  const int last_count = spacing.closing ? 1 : site_count(last);
  for (int k = last_count - 1; k >= 0; --k) knots.push_back(end - (end - nodes[last - 1].param) * k / (2 * last_count));
  const bool shared_gap = spacing.closing && last == 1;
  const double first_site = shared_gap ? (joint + end) / 2 : knots[first];
  sites_to_knots(knots, first, degree);
  grade_knots(joint, first_site, spacing.is_straight ? HUGE_VAL : last_span_length(curve), degree, spacing.dense,
              knots.begin() + spare);
  if (spacing.closing) {
    const double far = shared_gap ? first_site : knots.back();
    knots.resize(knots.size() + degree - 1);
    grade_knots(end, far, curve.knots[degree + 1] - curve.knots[0], degree, spacing.dense, knots.rbegin());
  }
  knots.push_back(end);
}

}  // namespace batten::engine::extend
