#include "engine/curves/follow.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/chain_equations.hpp"

namespace batten {
namespace {

/// The widths of the spans, from `first` and from `last` up to `even`, scaled to fill `total`.
std::vector<double> graded_widths(double first, double last, double even, double total, int degree) {
  constexpr double least_share = 1e-9;
  // A higher degree spreads each control point over more spans, so those must grow more slowly.
  const double growth = degree <= 3 ? 2 : 1 + 3.0 / degree;
  std::vector<double> widths, ending;
  double sum = 0;
  for (double width = std::max(first, least_share * total); width < 0.8 * even; width *= growth)
    sum += widths.emplace_back(width);
  for (double width = std::max(last, least_share * total); width < 0.8 * even; width *= growth)
    sum += ending.emplace_back(width);
  const int count = std::max(int(std::lround((total - sum) / even)), 2);
  widths.insert(widths.end(), count, even);
  widths.insert(widths.end(), ending.rbegin(), ending.rend());
  for (double& width : widths) width *= total / (sum + count * even);
  return widths;
}

/// The least-squares problem on the new spans. Its first and last control points are given.
class NewSpans {
 public:
  NewSpans(const Curve& lines, std::size_t added, int held_at_end)
      : degree_(lines.degree),
        first_(lines.size() - added - degree_),
        count_(added + degree_),
        held_at_end_(held_at_end),
        knots_(std::span(lines.knots).subspan(first_)) {
    for (std::size_t span = degree_; span < count_; ++span) {
      for (const GaussNode gauss : gauss_rule(degree_ + 1)) {
        Node& node = nodes_.emplace_back(Node{span - degree_, std::lerp(knots_[span], knots_[span + 1], gauss.at),
                                              std::vector<double>(degree_ + 1)});
        basis_functions(knots_, degree_, span, node.t, 0, node.shares.data());
      }
    }
  }

  struct Node {
    std::size_t first;  ///< Of the control points that act there.
    double t;
    std::vector<double> shares;
  };

  std::size_t first() const { return first_; }
  std::size_t count() const { return count_; }

  /// Sets control point j, among those at the start or the end that are given, from derivatives there.
  void from_derivatives(std::size_t j, std::span<const double> derivatives, std::size_t width, double* point) const {
    const bool at_end = j >= std::size_t(degree_);
    const double origin = knots_[at_end ? count_ : degree_];
    std::vector<double> offsets;
    for (int k = 1; k <= degree_; ++k) {
      if (knots_[j + k] != origin) offsets.push_back(knots_[j + k] - origin);
    }
    double shares[max_degree + 1];
    taylor_shares(offsets, degree_, shares);
    combine_rows(shares, std::min(offsets.size() + 1, derivatives.size() / width), derivatives.data(), width, point);
  }

  /// Finds the control points that are not given. `target(node, row)` writes what the spline should be there.
  template <class Target>
  void solve(std::vector<double>& points, std::size_t width, const Target& target) const {
    ChainEquations equations(count_, degree_, width, false);
    std::vector<double> row(width);
    for (const Node& node : nodes_) {
      target(node, row.data());
      equations.minimise(node.first, node.shares, row.data());
    }
    const double whole[] = {1};
    for (std::size_t j = 0; j < count_; ++j) {
      if (j < std::size_t(degree_) || j + held_at_end_ >= count_) equations.require(j, j, whole, &points[j * width]);
    }
    const std::vector<double> found = equations.solve();
    std::copy(found.begin() + degree_ * width, found.end() - held_at_end_ * width, points.begin() + degree_ * width);
  }

 private:
  int degree_;
  std::size_t first_, count_;
  int held_at_end_;
  std::span<const double> knots_;
  std::vector<Node> nodes_;
};

std::vector<double> new_knots(const Curve& lines, const BundlePoint& end, const GuidePath& path, const Arrival* arrival,
                              double shortening) {
  const double joint = lines.knots.back(), total = path.length / end.speed, even = total / path.spans;
  const double last =
      arrival != nullptr
          ? shortening * std::min(arrival->point->tame_step(arrival->order, path.end_bend) / arrival->beta, even)
          : even;
  std::vector<double> knots = graded_widths(
      shortening * std::min(end.tame_step(lines.degree - 1, path.start_bend), even), last, even, total, lines.degree);
  double way = 0, before = joint;
  for (double& knot : knots) {
    knot = joint + (way += knot);
    if (!(knot - before > 64 * double_epsilon * std::abs(knot)))
      throw Failure(Status::unstable, "the new spans are lost in the rounding of the knots");
    before = knot;
  }
  return knots;
}

/// The arrival's derivatives in the new parameter, with weights that are on average those of the end.
std::vector<double> arrival_rows(const BundlePoint& end, const Arrival& arrival) {
  double ours = 0, theirs = 0;
  for (std::size_t line = 0; line < end.lines; ++line) ours += end.weight(line), theirs += arrival.point->weight(line);
  std::vector<double> rows;
  for (int k = 0; k <= arrival.order; ++k) {
    for (const double value : arrival.point->lifted(k))
      rows.push_back(value * (ours / theirs) * std::pow(arrival.beta, k));
  }
  return rows;
}

/// Adds to the way along the path, and to each weight, a term that has the end's first two derivatives and then fades.
/// Cutting those off within a span would ripple the curvature. `rows` are the end's lifted derivatives, and `step` is
/// the signed change of the parameter from there.
class FadingSlopes {
 public:
  FadingSlopes(const BundlePoint& end, std::span<const double> rows, double pace, double total)
      : end_(end),
        rows_(rows),
        acceleration_(end.acceleration * pace * pace),
        reach_(std::min(total, 8 * end.tame_step(2, end.bend) / pace)) {}

  void add(double step, double* scalars) const {
    const std::size_t columns = end_.columns.width(), width = end_.lines * columns;
    const double share = std::min(std::abs(step) / reach_, 1.0), fade = std::pow(1 - share, 4);
    const bool has_second = rows_.size() > 2 * width;
    if (has_second) scalars[0] += fade * acceleration_ * step * step / 2;
    for (std::size_t line = 0; line < end_.lines && end_.columns.weight; ++line) {
      const std::size_t weight = (line + 1) * columns - 1;
      scalars[1 + line] +=
          fade * step *
          (rows_[width + weight] * (1 + 4 * share) + (has_second ? rows_[2 * width + weight] * step / 2 : 0));
    }
  }

 private:
  const BundlePoint& end_;
  std::span<const double> rows_;
  double acceleration_, reach_;
};

// The weights and the way along the path come first, as splines of their own. The coordinates then follow the path at
// that pace, times those weights.
void follow_on_knots(Curve& lines, const BundlePoint& end, const GuidePath& path, const Arrival* arrival,
                     std::span<const double> knots) {
  const Columns columns = end.columns;
  const std::size_t width = lines.dim, step = columns.width(), dim = columns.dim, degree = lines.degree;
  const double joint = lines.knots.back();
  add_spans(lines, knots);
  const int held = arrival != nullptr ? arrival->order + 1 : 0;
  const NewSpans spans(lines, knots.size(), held);
  const std::size_t count = spans.count(), scalar_width = 1 + end.lines;
  std::vector<double> points(lines.control_points.begin() + spans.first() * width, lines.control_points.end()),
      scalars(count * scalar_width);
  for (std::size_t j = 0; j < degree; ++j)
    spans.from_derivatives(j, std::array{0.0, end.speed, end.acceleration}, 1, &scalars[j * scalar_width]);
  const std::vector<double> rows =
      arrival != nullptr ? arrival_rows(end, *arrival) : std::vector(end.lifted(0).begin(), end.lifted(0).end());
  for (std::size_t j = count - held; j < count && arrival != nullptr; ++j) {
    spans.from_derivatives(j, rows, width, &points[j * width]);
    spans.from_derivatives(
        j, std::array{path.length, end.speed, arrival->point->acceleration * arrival->beta * arrival->beta}, 1,
        &scalars[j * scalar_width]);
  }
  const auto weight_in = [&](const double* row, std::size_t line) {
    return columns.weight ? row[(line + 1) * step - 1] : 1;
  };
  for (std::size_t i = 0; i < count * end.lines; ++i)
    scalars[i / end.lines * scalar_width + 1 + i % end.lines] = weight_in(points.data(), i);

  const auto progress = [&](double t) { return (t - joint) / (knots.back() - joint); };
  const auto eased = [&](double t) { return progress(t) * progress(t) * (3 - 2 * progress(t)); };
  const double total = knots.back() - joint;
  const FadingSlopes leaving(end, {end.lifted(0).data(), std::min<std::size_t>(degree, 3) * width}, 1, total);
  const auto arriving =
      arrival != nullptr ? std::optional(FadingSlopes(*arrival->point, rows, arrival->beta, total)) : std::nullopt;
  spans.solve(scalars, scalar_width, [&](const NewSpans::Node& node, double* row) {
    row[0] = progress(node.t) * path.length;
    for (std::size_t line = 0; line < end.lines; ++line)
      row[1 + line] = std::lerp(end.weight(line), weight_in(rows.data(), line), eased(node.t));
    leaving.add(node.t - joint, row);
    if (arriving) arriving->add(node.t - knots.back(), row);
  });
  std::vector<double> there(scalar_width), on_path(end.size());
  spans.solve(points, width, [&](const NewSpans::Node& node, double* row) {
    combine_rows(node.shares.data(), degree + 1, &scalars[node.first * scalar_width], scalar_width, there.data());
    path.at(there[0], on_path.data());
    for (std::size_t line = 0; line < end.lines; ++line, row += step) {
      const double weight = columns.weight ? there[1 + line] : 1;
      const std::size_t radius = line * step + dim;
      for (std::size_t c = 0; c < dim; ++c) row[c] = weight * on_path[line * dim + c];
      if (columns.radius)
        row[dim] = weight * std::lerp(end.lifted(0)[radius] / end.weight(line),
                                      rows[radius] / weight_in(rows.data(), line), eased(node.t));
      if (columns.weight) row[step - 1] = weight;
    }
  });
  std::ranges::copy(points, lines.control_points.begin() + spans.first() * width);
}

}  // namespace

// A weight or a radius that falls steeply needs shorter spans to level off above zero.
void follow_path(Curve& lines, const BundlePoint& end, const GuidePath& path, const Arrival* arrival) {
  constexpr int most_tries = 4;
  const Curve original = end.columns.width() > end.columns.dim ? lines : Curve();
  for (int tries = 1;; ++tries) {
    follow_on_knots(lines, end, path, arrival, new_knots(lines, end, path, arrival, std::pow(4.0, 1 - tries)));
    if (original.knots.empty() || tries == most_tries ||
        has_sound_scalars(lines, end.columns, original.size() - original.degree))
      return;
    lines = original;
  }
}

}  // namespace batten
