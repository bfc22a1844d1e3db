#include "engine/extend/targets.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/extend/tail.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::extend {
namespace {

void expect_method_takes(const Node& target, std::size_t index, const Curve& curve, ExtendMethod method) {
  expect_order_below(target, curve.degree, index, "target");
  if (target.order > 0 && (method == ExtendMethod::chord || method == ExtendMethod::strain)) {
    throw Failure(Status::no_solution,
                  fmt::format("target {} has a tangent, which only the methods fair and uniform can meet", index));
  }
  if (target.radius > 0 && curve.radii.empty()) {
    throw Failure(Status::invalid_curve, fmt::format("target {} has a radius, but the curve has none", index));
  }
}

[[noreturn]] void refuse_repeat(std::size_t target, std::size_t count) {
  if (target == count) {
    throw Failure(Status::invalid_curve, "the curve already ends on its start, which leaves no room for a smooth join");
  }
  throw Failure(Status::invalid_curve, fmt::format("target {} lies on {}", target,
                                                   target == 0 ? "the curve's end point" : "the one before it"));
}

}  // namespace

double end_speed(const Curve& curve, End end) {
  const std::size_t outer = end == End::end ? curve.knots.size() - curve.degree - 2 : 0;
  const std::size_t inner = end == End::end ? outer - 1 : 1;
  const double* point = &curve.control_points[outer * curve.dim];
  const double* neighbour = &curve.control_points[inner * curve.dim];
  if (same_point(point, neighbour, curve.dim)) {
    throw Failure(Status::invalid_curve, "the tangent at the end is zero, so the curve has no direction to go on in");
  }
  const std::size_t knot = std::max(outer, inner);
  const double speed =
      curve.degree * distance(point, neighbour, curve.dim) / (curve.knots[knot + curve.degree] - curve.knots[knot]);
  return curve.weights.empty() ? speed : speed * curve.weights[inner] / curve.weights[outer];
}

void Targets::read(const SampleBatch& samples, std::size_t index, const ExtendOptions& options, Curve& curve) {
  pass_on_failure(samples.report, index);
  samples_ = &samples;
  first_row_ = samples.offsets[index];
  count_ = samples.offsets[index + 1] - first_row_;
  mirrored_ = options.end == End::start;
  if (count_ == 0 && !options.close) throw Failure(Status::too_few_points, "the curve has no targets");
  nodes_.resize(1);
  for (std::size_t k = 0; k < count_; ++k) nodes_.push_back(read_node(samples, index, k, "target"));
  // An outline may list the point that closes it. The curve's own start stands in for that.
  if (options.close && count_ > 0 && same_point(nodes_.back().point, curve.control_points.data(), curve.dim)) --count_;
  for (std::size_t k = 0; k < count_; ++k) {
    expect_method_takes(nodes_[k + 1], k, curve, options.method);
    check_weights(k, curve);
    if (samples.radii.empty() && !curve.radii.empty()) nodes_[k + 1].radius = curve.radii.back();
  }
}

const double* Targets::weights_of(std::size_t target) const {
  return samples_->weights.data() + (first_row_ + target) * samples_->weight_count;
}

void Targets::check_weights(std::size_t target, Curve& curve) const {
  for (int k = 0; k < std::min(samples_->weight_count, nodes_[target + 1].order + 1); ++k) {
    const double value = weights_of(target)[k];
    if (std::isinf(value))
      throw Failure(Status::not_finite, fmt::format("the weight of target {} is infinite", target));
    if (k == 0 && value <= 0) {
      throw Failure(Status::invalid_curve, fmt::format("the weight of target {} is not positive", target));
    }
    if (!std::isnan(value) && value != (k == 0 ? 1 : 0)) curve.weights.resize(curve.size(), 1);
  }
}

std::span<Node> Targets::nodes_for(const Curve& curve, bool closing) {
  nodes_.resize(count_ + 1);
  nodes_[0] = {
      .point = end_point(curve), .radius = curve.radii.empty() ? 0 : curve.radii.back(), .param = curve.knots.back()};
  if (closing) {
    Evaluator evaluator(curve, curve.degree - 1);
    const double* rows = evaluator.at(curve.knots.front());
    start_rows_.assign(rows, rows + curve.degree * evaluator.width());
    nodes_.push_back({.point = curve.control_points.data(),
                      .radius = curve.radii.empty() ? 0 : curve.radii.front(),
                      .derivatives = start_rows_.data() + evaluator.width(),
                      .order = curve.degree - 1});
  }
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (same_point(nodes_[i].point, nodes_[i - 1].point, curve.dim)) refuse_repeat(i - 1, count_);
    nodes_[i].chord = distance(nodes_[i].point, nodes_[i - 1].point, curve.dim);
  }
  return nodes_;
}

/// A target with no weight of its own has that of the curve's end, and no derivatives of it.
void Targets::target_rows(std::size_t target, const Curve& curve, double* rows) const {
  const Columns columns = columns_of(curve);
  node_rows(nodes_, target + 1, false, columns, rows);
  for (int k = 0; k <= nodes_[target + 1].order; ++k) {
    double* row = rows + k * columns.width();
    const double sign = mirrored_ && k % 2 == 1 ? -1 : 1;
    for (int c = 0; c < curve.dim; ++c) row[c] *= sign;
    if (!columns.weight) continue;
    const bool given = k < samples_->weight_count && !std::isnan(weights_of(target)[k]);
    row[columns.width() - 1] = given ? sign * weights_of(target)[k] : k == 0 ? curve.weights.back() : 0;
  }
}

void Targets::add_conditions(const Curve& curve, SplineProblem& tail) const {
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    double* rows = tail.add_conditions(nodes_[i].param, 0, nodes_[i].order + 1);
    if (i <= count_) {
      target_rows(i - 1, curve, rows);
    } else {
      std::copy(start_rows_.begin(), start_rows_.end(), rows);
    }
    for (int c = 0; c < curve.dim; ++c) rows[c] -= nodes_[0].point[c];
    if (!curve.weights.empty()) multiply_by_weight(rows, nodes_[i].order, tail.width);  // Lu et al., equation 14.
  }
}

}  // namespace batten::engine::extend
