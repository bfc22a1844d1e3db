// Minkin's conversion: Hermite spans become Bézier spans, whose triple knots are then removed. The paper removes them
// from left to right, which multiplies errors. Here each control point comes from the longer span at its own joint.
#include "engine/hermite/hermite.hpp"

#include <fmt/core.h>

#include <array>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/interpolate/path.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten::engine::hermite {
namespace {

/// One curve. Joint i lies between spans i - 1 and i, and joint 0 is the seam of a periodic curve.
class HermiteSpline {
 public:
  HermiteSpline(std::span<const Node> nodes, Columns columns, bool closed)
      : nodes_(nodes), columns_(columns), width_(columns.width()), spans_(nodes.size() - 1), closed_(closed) {
    make_bezier_points();
    rounding_ = 256 * double_epsilon * largest_magnitude(bezier_);
    periodic_ = closed && spans_ > 1 && seam_is_smooth();
  }

  /// Starts with single knots wherever one alone would do, and doubles more until the whole curve keeps `tol`.
  Curve convert(double tol, double& moved) {
    const double limit = std::max(tol, rounding_);
    misfits_.assign(spans_, 0);
    doubled_.assign(spans_, true);
    for (std::size_t joint = periodic_ ? 0 : 1; joint < spans_; ++joint) {
      misfits_[joint] = misfit(joint);
      doubled_[joint] = misfits_[joint] > limit;
    }
    for (;;) {
      Curve lifted = assemble();
      if (!double_where_moved(to_bezier(lifted), limit, moved)) return project(std::move(lifted), columns_);
    }
  }

 private:
  using Row = std::array<double, max_dimensions + 1>;

  const double* bezier(std::size_t span, int k) const { return &bezier_[(3 * span + k) * width_]; }
  double step(std::size_t span) const { return nodes_[span + 1].param - nodes_[span].param; }
  std::size_t span_before(std::size_t joint) const { return (joint > 0 ? joint : spans_) - 1; }

  /// The centres' distance plus the radii's difference.
  double distance(const double* a, const double* b) const {
    return disk_distance(a, b, columns_.width(), columns_.radius);
  }

  Row beyond(const double* from, const double* through, double share) const {
    Row row{};
    for (std::size_t c = 0; c < width_; ++c) row[c] = through[c] + share * (through[c] - from[c]);
    return row;
  }

  void make_bezier_points() {
    double rows[2 * (max_dimensions + 1)];
    const auto add = [&](double time) {
      for (std::size_t c = 0; c < width_; ++c) bezier_.push_back(rows[c] + time * rows[width_ + c]);
    };
    for (std::size_t i = 0; i <= spans_; ++i) {
      node_rows(nodes_, i, closed_, columns_, rows);
      if (i > 0) add(-step(i - 1) / 3);
      add(0);
      if (i < spans_) add(step(i) / 3);
    }
  }

  bool seam_is_smooth() const {
    const double* end = bezier(spans_ - 1, 3);
    const Row next = beyond(bezier(spans_ - 1, 2), end, step(0) / step(spans_ - 1));
    return distance(end, bezier(0, 0)) <= rounding_ && distance(next.data(), bezier(0, 1)) <= rounding_;
  }

  /// The control point of a single knot, as one of its two spans sees it.
  Row single_point(std::size_t joint, bool from_before) const {
    const std::size_t before = span_before(joint);
    return from_before ? beyond(bezier(before, 1), bezier(before, 2), step(joint) / step(before))
                       : beyond(bezier(joint, 2), bezier(joint, 1), step(before) / step(joint));
  }

  /// How far the shorter span moves if this knot alone is single.
  double misfit(std::size_t joint) const {
    const double before = step(span_before(joint));
    return distance(single_point(joint, true).data(), single_point(joint, false).data()) *
           std::min(before, step(joint)) / (before + step(joint));
  }

  Curve assemble() const {
    std::vector<double> knots;
    std::vector<double> points;
    const auto add = [&](const double* row) { points.insert(points.end(), row, row + width_); };
    if (!periodic_) points.assign(bezier(0, 0), bezier(0, 2));
    for (std::size_t joint = periodic_ ? 0 : 1; joint < spans_; ++joint) {
      knots.insert(knots.end(), doubled_[joint] ? 2 : 1, nodes_[joint].param);
      if (doubled_[joint]) {
        add(bezier(span_before(joint), 2));
        add(bezier(joint, 1));
      } else {
        add(single_point(joint, step(span_before(joint)) >= step(joint)).data());
      }
    }
    const Interval range{nodes_.front().param, nodes_.back().param};
    if (!periodic_) {
      add(bezier(spans_ - 1, 2));
      add(bezier(spans_ - 1, 3));
      return {3, columns_.width(), clamped_knots(knots, range, 3), std::move(points), {}, {}, closed_};
    }
    std::vector<double> wrapped((knots.size() + 3) * width_);
    for (std::size_t i = 0; i < wrapped.size(); ++i) wrapped[i] = points[(i + points.size() - width_) % points.size()];
    return {3, columns_.width(), periodic_knots(knots, range.end, 3), std::move(wrapped), {}, {}, true};
  }

  /// The single knot that fits worst among the four whose control points act on a span, or spans_ if there is none.
  std::size_t worst_joint(std::size_t span) const {
    std::size_t worst = spans_;
    for (std::size_t k = 0; k < 4; ++k) {
      const std::size_t joint = periodic_ ? (span + spans_ + k - 1) % spans_ : span + k - 1;
      if (joint < spans_ && !doubled_[joint] && (worst == spans_ || misfits_[joint] > misfits_[worst])) worst = joint;
    }
    return worst;
  }

  /// Compares Bézier points, which bound the move. False if no knot had to be doubled.
  bool double_where_moved(const Curve& actual, double limit, double& moved) {
    std::vector<std::size_t> culprits;
    moved = 0;
    for (std::size_t span = 0; span < spans_; ++span) {
      double move = 0;
      for (int k = 0; k <= 3; ++k) {
        move = std::max(move, distance(bezier(span, k), &actual.control_points[(3 * span + k) * width_]));
      }
      moved = std::max(moved, move);
      if (move > limit && worst_joint(span) < spans_) culprits.push_back(worst_joint(span));
    }
    for (const std::size_t joint : culprits) doubled_[joint] = true;
    return !culprits.empty();
  }

  std::span<const Node> nodes_;
  Columns columns_;
  std::size_t width_;
  std::size_t spans_;
  bool closed_;
  bool periodic_ = false;
  double rounding_ = 0;
  std::vector<double> bezier_;
  std::vector<double> misfits_;
  std::vector<bool> doubled_;
};

void expect_hermite_columns(const SampleBatch& samples) {
  if (samples.points.empty()) return;
  if (samples.derivatives.empty() && samples.tangents.empty()) {
    throw Error("hermite needs /derivatives or /tangents, and the input has neither; interpolate needs only points");
  }
  if (!samples.derivatives.empty() && samples.params.empty()) {
    throw Error("the input has /derivatives but no /params, so it does not say by what parameter they are taken");
  }
}

/// Keeps the first derivative of each node. Higher ones follow from the cubic.
void keep_first_derivatives(std::vector<Node>& nodes) {
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].order == 0) {
      throw Failure(Status::not_finite, fmt::format("sample {} has no derivative; interpolate can leave it free", i));
    }
    nodes[i].order = 1;
  }
}

}  // namespace

void validate(const HermiteOptions& options) {
  if (!(options.tol >= 0 && std::isfinite(options.tol))) {
    throw OptionError(fmt::format("--tol must be finite and 0 or more, not {}", options.tol));
  }
}

CurveBatch hermite_batch(const SampleBatch& samples, const HermiteOptions& options) {
  validate(options);
  check_layout(samples);
  expect_hermite_columns(samples);
  const Params params = samples.params.empty() ? Params::chord : Params::given;
  const std::vector<std::uint8_t> closed = closed_flags(samples);
  CurveBatch result{.dim = samples.dim, .names = samples.names};
  std::vector<double>& moved = result.report.measures["max_error"];
  moved.assign(samples.size(), std::numeric_limits<double>::quiet_NaN());
  std::vector<Node> nodes;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    push_or_fail(result, [&] {
      interpolate::read_path(samples, i, params, closed[i] != 0, samples.derivative_count + 2, nodes);
      keep_first_derivatives(nodes);
      return HermiteSpline(nodes, {samples.dim, !samples.radii.empty()}, closed[i] != 0).convert(options.tol, moved[i]);
    });
  }
  return result;
}

}  // namespace batten::engine::hermite

namespace batten {

CurveBatch hermite(const SampleBatch& samples, const HermiteOptions& options) {
  return on_all_cores(engine::hermite::hermite_batch, options, samples);
}

}  // namespace batten
