#include "engine/blend/fair_path.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/curves/basis.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/banded.hpp"
#include "engine/geometry/bezier.hpp"

namespace batten::engine::blend {
namespace {

/// The chord, and three derivatives at each end, span at most this many dimensions.
constexpr int most_axes = 7;
constexpr int free_points = 4, most_path_degree = 11, path_nodes = 24;
/// In units of the gap. A sharper end is left to fade out over short spans, since it would throw the path wide.
constexpr double sharpest_end = 3, steepest_end = 16;
/// The weights, beside that of the variation, of an uneven speed and of a peak of curvature.
constexpr double speed_weight = 30, peak_weight = 10;
/// In gaps.
constexpr double longest_path = 6;
/// As a multiple of the length of a circular arc that turns as much.
constexpr double free_detour = 1.6;

using Place = std::array<double, most_axes>;
/// The derivatives by arc length, from the position on.
using EndShape = std::array<Place, 4>;

using Polygon = std::array<Place, most_path_degree + 1>;

Place place_on(const Polygon& points, int degree, int dim, double share) {
  Place place{};
  for (int c = 0; c < dim; ++c) {
    double values[most_path_degree + 1];
    for (int j = 0; j <= degree; ++j) values[j] = points[j][c];
    subdivide<double>(nullptr, values, degree + 1, [&](double a, double b) { return a + share * (b - a); });
    place[c] = values[0];
  }
  return place;
}

/// Orthonormal directions in the space of a bundle.
class Axes {
 public:
  explicit Axes(const BundlePoint& metric) : metric_(metric) {}

  /// The coordinates of a vector, which gets an axis of its own if it needs one.
  Place add(std::vector<double> vector) {
    constexpr double least_part = 1e-9;
    Place place{};
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < axes.size(); ++k) {
        const double along = metric_.inner(vector, axes[k]);
        place[k] += along;
        for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= along * axes[k][i];
      }
    }
    const double rest = metric_.length(vector);
    if (rest > least_part) {
      for (double& value : vector) value /= rest;
      place[axes.size()] = rest;
      axes.push_back(std::move(vector));
    }
    return place;
  }

  std::vector<std::vector<double>> axes;

 private:
  const BundlePoint& metric_;
};

std::vector<double> scaled(std::span<const double> vector, double factor) {
  std::vector<double> result(vector.begin(), vector.end());
  for (double& value : result) value *= factor;
  return result;
}

/// The curvature vector that a path takes from an end.
std::vector<double> kept_bend(const BundlePoint& end, double gap) {
  return scaled(end.bend, std::min(sharpest_end / (end.length(end.bend) * gap), 1.0));
}

EndShape shape_of(const BundlePoint& end, int order, double gap, Axes& axes) {
  EndShape shape{Place{}, axes.add(end.tangent)};
  if (order >= 2) shape[2] = axes.add(scaled(kept_bend(end, gap), gap));
  if (order < 3) return shape;
  std::vector<double> change = scaled(end.cartesian(3), 1);
  const double along = end.inner(change, end.tangent), speed = end.speed;
  for (std::size_t i = 0; i < change.size(); ++i)
    change[i] = (change[i] - along * end.tangent[i] - 3 * speed * end.acceleration * end.bend[i]) * gap * gap /
                (speed * speed * speed);
  shape[3] = axes.add(scaled(change, std::min(steepest_end / end.length(change), 1.0)));
  const double squared_bend = dot(shape[2].data(), shape[2].data(), most_axes);
  for (int c = 0; c < most_axes; ++c) shape[3][c] -= squared_bend * shape[1][c];
  return shape;
}

/// The paths from 0 to the first axis. The unknowns are the logarithm of the speed at both ends, and then the free
/// control points.
class PathFamily {
 public:
  PathFamily(const EndShape& start, int start_order, const EndShape& end, int end_order, int dim, double usual_length)
      : ends_{start, end},
        orders_{start_order, end_order},
        dim_(dim),
        degree_(start_order + end_order + 1 + free_points),
        usual_length_(usual_length),
        end_curvature_(std::max(norm(start[2].data(), dim), norm(end[2].data(), dim))) {
    knots_.assign(degree_ + 1, 0);
    knots_.resize(2 * (degree_ + 1), 1);
    basis_.resize(path_nodes * 4 * (degree_ + 1));
    for (int i = 0; i < path_nodes; ++i)
      basis_functions(knots_, degree_, degree_, gauss_rule(path_nodes)[i].at, 3, &basis_[i * 4 * (degree_ + 1)]);
  }

  Polygon polygon(const std::vector<double>& unknowns) const {
    Polygon points{};
    const double speed = std::exp(unknowns[0]);
    for (int side = 0; side < 2; ++side) {
      const double way = side == 0 ? speed : -speed, offsets[] = {way, way, way};
      for (int j = 0; j <= orders_[side]; ++j) {
        double shares[4];
        taylor_shares(std::span(offsets, j), degree_, shares);
        Place& point = points[side == 0 ? j : degree_ - j];
        for (int k = 0; k <= j; ++k) {
          for (int c = 0; c < dim_; ++c) point[c] += shares[k] * ends_[side][k][c];
        }
      }
    }
    for (int j = 0; j < free_points; ++j)
      std::copy_n(&unknowns[1 + j * dim_], dim_, points[orders_[0] + 1 + j].begin());
    return points;
  }

  /// The unknowns of the cubic that has this speed at both ends, with its middle moved along the second axis.
  std::vector<double> cubic(double speed, double bow) const {
    std::vector<double> unknowns{std::log(speed)};
    for (int j = orders_[0] + 1; j <= orders_[0] + free_points; ++j) {
      const auto share = [&](int k) {
        return binomial(3, k) * binomial(degree_ - 3, j - k) / binomial(degree_, j) *
               (j >= k && j - k <= degree_ - 3 ? 1 : 0);
      };
      for (int c = 0; c < dim_; ++c)
        unknowns.push_back(speed / 3 * (share(1) * ends_[0][1][c] - share(2) * ends_[1][1][c]) +
                           (share(2) + share(3)) * ends_[1][0][c] + (c == 1 ? bow * speed / 2 : 0));
    }
    return unknowns;
  }

  /// False if the path all but stops or has a kink somewhere, which the nodes of the residuals may step over.
  bool is_regular(const std::vector<double>& unknowns) const {
    constexpr int looks = 100;
    constexpr double least_pace = 0.4, most_turn = 0.5;
    const Polygon points = polygon(unknowns);
    Place last = points[0], heading = ends_[0][1];
    for (int look = 1; look <= looks; ++look) {
      const Place next = place_on(points, degree_, dim_, 1.0 * look / looks);
      const double step = distance(last.data(), next.data(), dim_);
      const Place before = heading;
      for (int c = 0; c < dim_; ++c) heading[c] = (next[c] - last[c]) / step;
      if (!(looks * step > least_pace * std::exp(unknowns[0])) ||
          distance(before.data(), heading.data(), dim_) > most_turn)
        return false;
      last = next;
    }
    return true;
  }

  /// Returns the sum of their squares. With `flattens`, curvature above that of the ends counts too.
  double residuals(const std::vector<double>& unknowns, bool flattens, std::vector<double>& result) const {
    const Polygon points = polygon(unknowns);
    const double length = std::exp(unknowns[0]);
    double way = 0;
    result.clear();
    for (int i = 0; i < path_nodes; ++i) {
      double d[3][most_axes];
      for (int k = 0; k < 3; ++k) {
        const double* const shares = &basis_[(4 * i + k + 1) * (degree_ + 1)];
        for (int c = 0; c < dim_; ++c) {
          d[k][c] = 0;
          for (int j = 0; j <= degree_; ++j) d[k][c] += shares[j] * points[j][c];
        }
      }
      const double squared_speed = dot(d[0], d[0], dim_), speed = std::sqrt(squared_speed),
                   weight = std::sqrt(gauss_rule(path_nodes)[i].weight);
      const double second = dot(d[0], d[1], dim_) / squared_speed, third = dot(d[0], d[2], dim_) / squared_speed;
      const double scale = weight * length * std::sqrt(length / speed) / squared_speed;
      way += gauss_rule(path_nodes)[i].weight * speed;
      double squared_bend = 0;
      for (int c = 0; c < dim_; ++c) {
        const double across = d[1][c] - second * d[0][c];
        squared_bend += across * across;
        result.push_back(scale * (d[2][c] - third * d[0][c] - 3 * second * across));
      }
      result.push_back(speed_weight * weight * (speed / length - length / speed));
      const double excess = length * std::max(std::sqrt(squared_bend) / squared_speed - end_curvature_, 0.0);
      result.push_back(flattens ? peak_weight * weight * excess * excess : 0);
    }
    // A form that is free of scale would trade a bend for a wide loop, so a detour has a steep price.
    const double price = way / length * (1 + std::pow(way / (free_detour * usual_length_), 8));
    for (double& residual : result) residual *= price;
    return dot(result.data(), result.data(), result.size());
  }

  int degree() const { return degree_; }

 private:
  EndShape ends_[2];
  int orders_[2];
  int dim_;
  int degree_;
  double usual_length_;
  double end_curvature_;
  std::vector<double> knots_;
  std::vector<double> basis_;  ///< [nodes, 4, degree + 1]
};

/// Moves the unknowns to a least sum of squares, and returns that.
double descend(const PathFamily& family, bool flattens, std::vector<double>& unknowns) {
  constexpr int most_steps = 60;
  constexpr double nudge = 1e-7, least_gain = 1e-6, most_damping = 1e8;
  const std::size_t count = unknowns.size();
  std::vector<double> here, there;
  std::vector<std::vector<double>> slopes(count);
  double cost = family.residuals(unknowns, flattens, here), damping = 1e-4;
  for (int step = 0; step < most_steps && std::isfinite(cost); ++step) {
    for (std::size_t k = 0; k < count; ++k) {
      std::vector<double> moved = unknowns;
      moved[k] += nudge;
      family.residuals(moved, flattens, slopes[k]);
      for (std::size_t i = 0; i < here.size(); ++i) slopes[k][i] = (slopes[k][i] - here[i]) / nudge;
    }
    BandedMatrix normal(count, count - 1, count - 1);
    std::vector<double> gradient(count);
    double trace = 0;
    for (std::size_t a = 0; a < count; ++a) {
      gradient[a] = dot(slopes[a].data(), here.data(), here.size());
      for (std::size_t b = 0; b <= a; ++b)
        normal(a, b) = normal(b, a) = dot(slopes[a].data(), slopes[b].data(), here.size());
      trace += normal(a, a);
    }
    for (;; damping *= 8) {
      if (damping > most_damping) return cost;
      BandedMatrix damped = normal;
      for (std::size_t a = 0; a < count; ++a) damped(a, a) += damping * trace / double(count);
      if (!damped.factor()) continue;
      std::vector<double> trial = gradient;
      damped.solve(trial.data(), 1);
      for (std::size_t a = 0; a < count; ++a) trial[a] = unknowns[a] - trial[a];
      const double lower = trial[0] < std::log(longest_path) ? family.residuals(trial, flattens, there) : HUGE_VAL;
      if (!(lower <= cost)) continue;
      const bool is_settled = cost - lower <= least_gain * (cost + least_gain) && damping < 1e-4;
      unknowns = std::move(trial);
      std::swap(here, there);
      cost = lower;
      if (is_settled) return cost;
      break;
    }
    damping /= 8;
  }
  return cost;
}

}  // namespace

std::optional<GuidePath> fair_path(const BundlePoint& from, const BundlePoint& to, int continuity) {
  // Below this cost a path is so gentle that no other start need be tried.
  constexpr double gentle_cost = 1e5;
  constexpr int fewest_spans = 8;
  std::vector<double> chord = scaled(to.cartesian(0), 1);
  for (std::size_t i = 0; i < chord.size(); ++i) chord[i] -= from.cartesian(0)[i];
  const double gap = from.length(chord);
  Axes axes(from);
  const Place goal = axes.add(scaled(chord, 1 / gap));
  const int start_order = std::max(continuity, 2);
  const EndShape start = shape_of(from, start_order, gap, axes);
  EndShape end = shape_of(to, continuity, gap, axes);
  end[0] = goal;
  const int dim = int(axes.axes.size());
  if (dim == 1 && std::min(start[1][0], end[1][0]) < 0) return std::nullopt;

  // A circular arc that leaves its chord at this angle is about this long.
  const double turn = (std::acos(std::clamp(start[1][0], -1.0, 1.0)) + std::acos(std::clamp(end[1][0], -1.0, 1.0))) / 2;
  const double usual = turn > 1e-6 ? std::min(turn / std::sin(turn), longest_path / 2) : 1;
  const PathFamily family(start, start_order, end, continuity, dim, usual);
  std::vector<double> best;
  double least = HUGE_VAL;
  // Each start is a speed and a bow to one side, which a path needs to get round an end that points away.
  for (const auto& [factor, bow] : {std::pair(1.0, 0.0), {1.8, 0.0}, {1.8, 1.0}, {1.8, -1.0}}) {
    std::vector<double> unknowns = family.cubic(std::min(factor * usual, 0.9 * longest_path), dim > 1 ? bow : 0);
    if (factor > 1) descend(family, false, unknowns);
    const double cost = descend(family, true, unknowns);
    if (cost < least && family.is_regular(unknowns)) least = cost, best = std::move(unknowns);
    if (least < gentle_cost) break;
  }
  if (best.empty()) return std::nullopt;

  const double length = gap * std::exp(best[0]);
  const auto at = [points = family.polygon(best), degree = family.degree(), axes = std::move(axes.axes),
                   origin = from.cartesian(0), gap, length](double s, double* result) {
    std::ranges::copy(origin, result);
    const Place place = place_on(points, degree, int(axes.size()), s / length);
    for (std::size_t k = 0; k < axes.size(); ++k) {
      for (std::size_t i = 0; i < origin.size(); ++i) result[i] += gap * place[k] * axes[k][i];
    }
  };
  return GuidePath{length, fewest_spans + int(4 * turn), at, kept_bend(from, gap), kept_bend(to, gap)};
}

}  // namespace batten::engine::blend
