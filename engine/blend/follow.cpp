#include "engine/blend/follow.hpp"

#include <algorithm>
#include <cmath>

#include "engine/curves/basis.hpp"

namespace batten::engine::blend {
namespace {

/// The widths of the spans, from `first` and from `last` up to `even`, scaled to fill `total`.
std::vector<double> graded_widths(double first, double last, double even, double total, int degree) {
  // The ends' conditions must leave some control points free.
  constexpr int fewest_even_spans = 5;
  const double growth = span_growth(degree);
  std::vector<double> widths, ending;
  double sum = 0;
  for (double width = std::max(first, least_span_share * total); width < 0.8 * even; width *= growth)
    sum += widths.emplace_back(width);
  for (double width = std::max(last, least_span_share * total); width < 0.8 * even; width *= growth)
    sum += ending.emplace_back(width);
  const int count =
      std::max({int(std::lround((total - sum) / even)), 2, fewest_even_spans - int(widths.size() + ending.size())});
  widths.insert(widths.end(), count, even);
  widths.insert(widths.end(), ending.rbegin(), ending.rend());
  for (double& width : widths) width *= total / (sum + count * even);
  return widths;
}

std::vector<double> new_knots(const Curve& lines, const GapEnds& ends, const FairPath& path, double shortening) {
  const double joint = lines.knots.back(), total = path.length() / ends.from.speed, even = total / path.spans();
  const double first = std::min(ends.from.tame_step(lines.degree - 1, path.start_bend), even);
  const double last = std::min(ends.to.tame_step(ends.continuity, path.end_bend) / ends.beta(), even);
  std::vector<double> knots = graded_widths(shortening * first, shortening * last, even, total, lines.degree);
  double way = 0;
  for (double& knot : knots) knot = joint + (way += knot);
  expect_distinct_knots(joint, knots);
  return knots;
}

/// The second bundle's lifted derivatives in the new parameter, with weights that are on average those of the first.
std::vector<double> arrival_rows(const GapEnds& ends) {
  double ours = 0, theirs = 0;
  for (std::size_t line = 0; line < ends.from.lines; ++line)
    ours += ends.from.weight(line), theirs += ends.to.weight(line);
  std::vector<double> rows;
  for (int k = 0; k <= ends.continuity; ++k) {
    for (const double value : ends.to.lifted(k)) rows.push_back(value * (ours / theirs) * std::pow(ends.beta(), k));
  }
  return rows;
}

/// Adds to the way along the path, and to each weight, a term that has the end's first two derivatives and then fades.
/// Cutting those off within a span would ripple the curvature. `rows` are the end's lifted derivatives, and `step` is
/// the signed change of the parameter from there.
class FadingSlopes {
 public:
  FadingSlopes(const BundlePoint& end, std::span<const double> rows, double beta, double total)
      : end_(end),
        rows_(rows),
        acceleration_(end.acceleration * beta * beta),
        reach_(std::min(total, fading_steps * end.tame_step(2, end.bend) / beta)) {}

  void add(double step, double& way, std::span<double> weights) const {
    const std::size_t columns = end_.columns.width(), width = end_.lines * columns;
    const double share = std::min(std::abs(step) / reach_, 1.0), fade = std::pow((1 - share) * (1 - share), 2);
    const bool has_second = rows_.size() > 2 * width;
    if (has_second) way += fade * acceleration_ * step * step / 2;
    for (std::size_t line = 0; line < end_.lines && end_.columns.weight; ++line) {
      const std::size_t weight = (line + 1) * columns - 1;
      weights[line] +=
          fade * step *
          (rows_[width + weight] * (1 + 4 * share) + (has_second ? rows_[2 * width + weight] * step / 2 : 0));
    }
  }

 private:
  static constexpr double fading_steps = 15;

  const BundlePoint& end_;
  std::span<const double> rows_;
  double acceleration_, reach_;
};

/// The lifted bundle that runs along the path. Its weights and radii ease from those of one end to those of the other.
class LiftedPath {
 public:
  LiftedPath(const GapEnds& ends, const FairPath& path, std::span<const double> arrival, Interval range)
      : from_(ends.from),
        path_(path),
        arrival_(arrival),
        range_(range),
        leaving_(from_, {from_.lifted(0).data(), 3 * from_.lifted(0).size()}, 1, range.end - range.start),
        arriving_(ends.to, arrival, ends.beta(), range.end - range.start),
        weights_(from_.lines),
        points_(from_.size()) {}

  void evaluate(double t, double* row) {
    const Columns columns = from_.columns;
    const std::size_t step = columns.width(), dim = columns.dim;
    const double progress = (t - range_.start) / (range_.end - range_.start),
                 eased = progress * progress * (3 - 2 * progress);
    const auto last_weight = [&](std::size_t line) { return columns.weight ? arrival_[(line + 1) * step - 1] : 1; };
    double way = progress * path_.length();
    for (std::size_t line = 0; line < from_.lines; ++line)
      weights_[line] = std::lerp(from_.weight(line), last_weight(line), eased);
    leaving_.add(t - range_.start, way, weights_);
    arriving_.add(t - range_.end, way, weights_);
    path_.evaluate(way, points_.data());
    for (std::size_t line = 0; line < from_.lines; ++line, row += step) {
      const std::size_t radius = line * step + dim;
      for (std::size_t c = 0; c < dim; ++c) row[c] = weights_[line] * points_[line * dim + c];
      if (columns.radius)
        row[dim] = weights_[line] *
                   std::lerp(from_.lifted(0)[radius] / from_.weight(line), arrival_[radius] / last_weight(line), eased);
      if (columns.weight) row[step - 1] = weights_[line];
    }
  }

 private:
  const BundlePoint& from_;
  const FairPath& path_;
  std::span<const double> arrival_;
  Interval range_;
  FadingSlopes leaving_, arriving_;
  std::vector<double> weights_, points_;
};

}  // namespace

// Each free control point gets a site at the mean of its knots' numbers. Unlike the mean of their values, that puts the
// sites in the same spans for all problems of one size, so that those can share a vector.
void pose_following(Curve& lines, const GapEnds& ends, const FairPath& path, double shortening,
                    SplineProblem& problem) {
  const std::vector<double> knots = new_knots(lines, ends, path, shortening), arrival = arrival_rows(ends);
  const std::size_t degree = lines.degree, width = lines.dim, first = lines.size() - degree, spans = knots.size();
  LiftedPath target(ends, path, arrival, {lines.knots.back(), knots.back()});
  add_spans(lines, knots);
  problem.reset(lines.degree, lines.dim);
  problem.fixed = degree;
  problem.knots.assign(lines.knots.begin() + first, lines.knots.end());
  problem.points.assign(lines.control_points.begin() + first * width, lines.control_points.end() - spans * width);
  for (std::size_t j = 0; j + ends.continuity + 1 < spans; ++j) {
    std::size_t sum = 0;
    for (std::size_t k = 1; k <= degree; ++k) sum += std::min(j + k, spans);
    const double* const before = &problem.knots[degree + sum / degree];
    const double site = std::lerp(before[0], before[1], double(sum % degree) / double(degree));
    target.evaluate(site, problem.add_conditions(site, 0, 1));
  }
  std::ranges::copy(arrival, problem.add_conditions(knots.back(), 0, ends.continuity + 1));
}

// The last control points are taken from the second bundle again, so that the seam has none of the solver's rounding.
void finish_following(Curve& lines, const GapEnds& ends, const SplineProblem& problem) {
  const std::size_t width = lines.dim;
  std::ranges::copy_backward(problem.points, lines.control_points.end());
  const double* const arrival = problem.values.data() + problem.values.size() - (ends.continuity + 1) * width;
  std::vector<double> offsets;
  for (std::size_t j = lines.size() - 1; std::ssize(offsets) <= ends.continuity; --j) {
    double shares[max_degree + 1];
    taylor_shares(offsets, lines.degree, shares);
    combine_rows(shares, offsets.size() + 1, arrival, width, &lines.control_points[j * width]);
    offsets.push_back(lines.knots[j] - lines.knots.back());
  }
}

}  // namespace batten::engine::blend
