// Each condition gets a site, and the knots follow the sites as in de Boor's not-a-knot rule. The problem is posed
// about the first sample, so that a large offset costs no digits.
#include "engine/interpolate/collocation.hpp"

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/interpolate/path.hpp"

namespace batten::engine::interpolate {
namespace {

/// How many derivatives are prescribed at an end, by its node or by the end condition.
int end_order(const Node& node, int degree, Ends ends) {
  return ends == Ends::not_a_knot ? node.order : std::max(node.order, degree / 2);
}

/// The site of condition k at an end. The clamped knots have room for degree / 2 derivatives; more move inward.
double end_site(const Node& end, const Node& neighbour, int k, int order, int degree) {
  return end.param + (neighbour.param - end.param) * std::max(0, k - degree / 2) / (order + 1);
}

/// One period of knots, from the last at or before the first node.
std::vector<double> seam_cycle(std::span<const Node> nodes, int degree) {
  const double period = nodes.back().param - nodes.front().param;
  Node seam[] = {nodes[nodes.size() - 2], nodes[0], nodes[1]};
  seam[0].param -= period;
  std::vector<double> knots;
  spread_node(seam, 1, nodes[0].order + 1, knots);
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) spread_node(nodes, i, nodes[i].order + 1, knots);
  knots.push_back(knots.front() + period);
  sites_to_knots(knots, 0, degree);
  if (knots.front() > nodes[0].param) {
    std::rotate(knots.begin(), knots.end() - 1, knots.end());
    knots.front() -= period;
  }
  while (knots[1] <= nodes[0].param) {
    knots.front() += period;
    std::rotate(knots.begin(), knots.begin() + 1, knots.end());
  }
  return knots;
}

}  // namespace

SplineProblem& Collocation::pose(std::span<Node> nodes, Columns columns, bool closed,
                                 const InterpolateOptions& options) {
  nodes_ = nodes;
  columns_ = columns;
  closed_ = closed;
  if (closed) {
    pose_periodic(options.degree);
    return problem_;
  }
  int given = 0;
  for (std::size_t i = 0; i < nodes_.size() && given <= options.degree; ++i) given += nodes_[i].order + 1;
  // Too few conditions to settle the spline leave the polynomial of the lowest degree that meets them.
  if (options.ends == Ends::not_a_knot || (options.ends == Ends::natural && given <= options.degree / 2)) {
    pose_open(std::min(options.degree, given - 1), Ends::not_a_knot);
  } else {
    pose_open(options.degree, options.ends);
  }
  return problem_;
}

void Collocation::pose_open(int degree, Ends ends) {
  const std::size_t last = nodes_.size() - 1;
  const int head = end_order(nodes_[0], degree, ends);
  const int tail = end_order(nodes_[last], degree, ends);
  std::vector<double> sites;
  sites.reserve(nodes_.size() + head + tail);
  for (int k = 0; k <= head; ++k) sites.push_back(end_site(nodes_[0], nodes_[1], k, head, degree));
  for (std::size_t i = 1; i < last; ++i) spread_node(nodes_, i, nodes_[i].order + 1, sites);
  for (int k = tail; k >= 0; --k) sites.push_back(end_site(nodes_[last], nodes_[last - 1], k, tail, degree));
  sites_to_knots(sites, 0, degree);

  problem_.reset(degree, columns_.width());
  problem_.knots = clamped_knots(std::span(sites).subspan((degree + 1) / 2, sites.size() - degree),
                                 {nodes_[0].param, nodes_[last].param}, degree);
  add_end(0, ends);
  for (std::size_t i = 1; i < last; ++i) add_node(i);
  add_end(last, ends);
}

void Collocation::pose_periodic(int degree) {
  merge_seam(nodes_);
  const Node& first = nodes_.front();
  const std::vector<double> cycle = seam_cycle(nodes_, degree);
  const double period = nodes_.back().param - first.param;
  const bool knot_on_seam = cycle[0] == first.param;
  problem_.reset(degree, columns_.width());
  problem_.period = cycle.size();
  problem_.knots = periodic_knots(cycle, knot_on_seam ? nodes_.back().param : cycle[0] + period, degree);
  // The spans must cover the nodes' whole period, which takes one more if it starts inside a span.
  if (!knot_on_seam) problem_.knots.push_back(problem_.knots[problem_.knots.size() - cycle.size()] + period);
  for (std::size_t i = 0; i + 1 < nodes_.size(); ++i) add_node(i);
}

void Collocation::add_node(std::size_t i) {
  double* rows = problem_.add_conditions(nodes_[i].param, 0, nodes_[i].order + 1);
  node_rows(nodes_, i, closed_, columns_, rows);
  for (int c = 0; c < columns_.dim; ++c) rows[c] -= nodes_[0].point[c];
}

void Collocation::add_end(std::size_t i, Ends ends) {
  add_node(i);
  int missing = end_order(nodes_[i], problem_.degree, ends) - nodes_[i].order;
  if (missing > 0 && ends == Ends::clamped && nodes_[i].order == 0) {
    problem_.add_conditions(nodes_[i].param, 1, 1);
    --missing;
  }
  problem_.add_conditions(nodes_[i].param, problem_.degree / 2 + 1, missing);
}

/// The solve is backward stable, so the samples are met to the rounding of the largest control point.
void Collocation::expect_bounded() const {
  const double limit = 1e6 * largest_magnitude(problem_.values);
  if (all_finite(problem_.points) && largest_magnitude(problem_.points) <= limit) return;
  throw Failure(Status::unstable,
                "the samples are too unevenly spaced, and the spline blew up; lower the degree, or use fit");
}

Curve Collocation::curve(int degree) const {
  expect_bounded();
  Curve curve = project({problem_.degree, problem_.width, problem_.knots, problem_.points, {}, {}, closed_}, columns_);
  const Interval range{nodes_.front().param, nodes_.back().param};
  if (closed_ && domain(curve).start != range.start) {
    const std::span<const double> inner = knots_inside(curve, range);
    std::vector<double> cycle(inner.size() + 1, range.start);
    std::copy(inner.begin(), inner.end(), cycle.begin() + 1);
    curve = respline(curve, periodic_knots(cycle, range.end, degree), degree, true);
  }
  if (curve.degree < degree) curve = raise_degree(curve, degree);
  for (auto row = curve.control_points.begin(); row != curve.control_points.end(); row += curve.dim) {
    for (int c = 0; c < curve.dim; ++c) row[c] += nodes_[0].point[c];
  }
  if (closed_) return curve;
  std::copy_n(nodes_.front().point, curve.dim, curve.control_points.begin());
  std::copy_n(nodes_.back().point, curve.dim, curve.control_points.end() - curve.dim);
  if (columns_.radius) {
    curve.radii.front() = nodes_.front().radius;
    curve.radii.back() = nodes_.back().radius;
  }
  return curve;
}

}  // namespace batten::engine::interpolate
