#include "engine/clean/corners.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <optional>

#include "engine/clean/local_fit.hpp"
#include "engine/core/quantile.hpp"

namespace batten::engine::clean {
namespace {

constexpr Index fewest_side_points = 3;
/// A bend's turn is measured over arms so long that a corner at the threshold moves their tips by this many sigmas.
constexpr double arm_sigmas = 6;
constexpr Index longest_arm = 24;
/// Within one bend, the turn stays above this share of its peaks.
constexpr double deepest_dip_in_bend = 0.6;
constexpr Index longest_side = LocalFit::most_points / 2;
/// A corner's angle is at least this many times its standard error.
constexpr double least_significance = 7;
/// One smooth curve must fit worse than the sides by this many variances of the noise.
constexpr double least_corner_gain = 4;
/// A side is a parabola if that lowers the sum of squares by this many variances, and one for each direction.
constexpr double least_parabola_gain = 6;
/// Sides fit if their sum of squares is at most this many standard deviations above what the noise would give.
constexpr double misfit_deviations = 2.5;
/// Points that lie inside a corner by this many standard errors are a fillet. It is high, since many runs are tried.
constexpr double fillet_deviations = 4;
/// A pinned point within this many sigmas of a corner is the corner.
constexpr double pinned_corner_sigmas = 3;

VecN difference(const double* to, const double* from, int dim) {
  VecN result{};
  for (int d = 0; d < dim; ++d) result[d] = to[d] - from[d];
  return result;
}

double angle_between(const VecN& a, const VecN& b, int dim) {
  return std::atan2(std::sqrt(squared_wedge(a.data(), b.data(), dim)), dot(a.data(), b.data(), dim));
}

/// Where the line that arrives at `a` along `in` comes nearest to the one that leaves `b` along `out`. If that is
/// farther than `reach` from either point, there is none.
std::optional<VecN> meeting_point(const double* a, const VecN& in, const double* b, const VecN& out, int dim,
                                  double reach) {
  const VecN gap = difference(b, a, dim);
  const double ii = dot(in.data(), in.data(), dim), io = dot(in.data(), out.data(), dim);
  const double oo = dot(out.data(), out.data(), dim), determinant = squared_wedge(in.data(), out.data(), dim);
  const double gi = dot(gap.data(), in.data(), dim), go = dot(gap.data(), out.data(), dim);
  const double ahead = (gi * oo - go * io) / determinant, behind = (go * ii - gi * io) / determinant;
  if (!(std::max(ahead * ahead * ii, behind * behind * oo) <= reach * reach)) return {};
  VecN point{};
  for (int d = 0; d < dim; ++d) point[d] = (a[d] + ahead * in[d] + b[d] - behind * out[d]) / 2;
  return point;
}

/// How far from the points beside a split its corner can be: their gap, two of the usual steps there, and as far as
/// the noise can shift the meeting of two lines at a shallow angle.
double corner_reach(const Series& series, const NoiseEstimate& noise, Index split) {
  constexpr double shift_sigmas = 8;
  const auto step = [&](Index i) { return distance(series.point(i - 1), series.point(i), series.dim); };
  std::vector<double> steps;
  for (Index i = split - 3; i <= split + 3; ++i) {
    if (series.has(i - 1) && series.has(i)) steps.push_back(step(i));
  }
  return step(split) + 2 * quantile(steps, 0.5) + shift_sigmas * noise.sigma;
}

/// A place where the smoothed curve turns more than anywhere near it.
struct Bend {
  Index index;
  Index arm;  ///< In points.
  double turn;
};

class CornerSearch {
 public:
  CornerSearch(const Series& series, const NoiseEstimate& noise, const Smoothed& smoothed, double degrees)
      : series_(series),
        noise_(noise),
        smoothed_(smoothed),
        variance_(noise.sigma * noise.sigma * noise.correlation),
        threshold_(degrees * std::numbers::pi / 180) {}

  std::vector<Corner> run() const {
    const std::vector<Bend> bends = find_bends();
    std::vector<Corner> corners;
    for (std::size_t k = 0; k < bends.size(); ++k) {
      // A side ends short of the next bend.
      const Index lap = series_.size;
      const Index low = k > 0 ? bends[k - 1].index + 1 : (series_.closed ? bends.back().index - lap + 1 : 0);
      const Index high = k + 1 < bends.size() ? bends[k + 1].index : (series_.closed ? bends[0].index + lap : lap);
      if (const auto corner = test_bend(bends[k], low, high)) corners.push_back(*corner);
    }
    std::ranges::stable_sort(corners, {}, &Corner::split);
    const auto too_close = [](const Corner& a, const Corner& b) { return b.split - a.split < 2; };
    corners.erase(std::unique(corners.begin(), corners.end(), too_close), corners.end());
    if (corners.size() > 1 && corners[0].split + series_.size - corners.back().split < 2) corners.pop_back();
    return corners;
  }

 private:
  const double* smooth(Index i) const { return &smoothed_.points[series_.wrap(i) * series_.dim]; }

  Bend bend_at(Index i) const {
    constexpr double least_threshold = 0.1;  // Below it the arms would only grow to their limit.
    const double length =
        arm_sigmas * std::sqrt(variance_ / series_.precision(i)) / std::max(threshold_, least_threshold);
    const auto tip = [&](Index direction) {
      Index k = 2;
      while (k < std::min(longest_arm, series_.size / 8) && series_.has(i + direction * (k + 1)) &&
             squared_distance(smooth(i), smooth(i + direction * k), series_.dim) < length * length) {
        ++k;
      }
      return i + direction * k;
    };
    if (!series_.has(i - 2) || !series_.has(i + 2)) return {i, 0, 0};
    const Index before = tip(-1), after = tip(1);
    return {i, (after - before) / 2,
            angle_between(difference(smooth(i), smooth(before), series_.dim),
                          difference(smooth(after), smooth(i), series_.dim), series_.dim)};
  }

  std::vector<Bend> find_bends() const {
    std::vector<float> turns(series_.size);
    for (Index i = 0; i < series_.size; ++i) turns[i] = static_cast<float>(bend_at(i).turn);
    std::vector<Bend> bends;
    for (Index i = 0; i < series_.size; ++i) {
      if (!(turns[i] > threshold_ / 2)) continue;  // Rounding hides up to half of a corner's turn from the arms.
      const Bend bend = bend_at(i);
      bool is_peak = true;
      for (Index k = 1; k <= bend.arm && is_peak; ++k) {
        is_peak = !(series_.has(i - k) && turns[series_.wrap(i - k)] >= turns[i]) &&
                  !(series_.has(i + k) && turns[series_.wrap(i + k)] > turns[i]);
      }
      if (!is_peak) continue;
      if (bends.empty() || are_apart(turns, bends.back().index, i)) {
        bends.push_back(bend);
      } else if (bend.turn > bends.back().turn) {
        bends.back() = bend;
      }
    }
    if (series_.closed && bends.size() > 1 && !are_apart(turns, bends.back().index, bends[0].index + series_.size)) {
      bends.erase(bends[0].turn > bends.back().turn ? bends.end() - 1 : bends.begin());
    }
    return bends;
  }

  /// Two peaks of the turn are one bend, unless it falls well below both between them.
  bool are_apart(const std::vector<float>& turns, Index a, Index b) const {
    const double limit = deepest_dip_in_bend * std::min(turns[a], turns[series_.wrap(b)]);
    for (Index i = a + 1; i < b; ++i) {
      if (turns[series_.wrap(i)] < limit) return true;
    }
    return false;
  }

  LocalFit fit_run(Index first, Index end, int degree) const {
    std::array<Index, LocalFit::most_points> indices;
    std::iota(indices.begin(), indices.begin() + (end - first), first);
    const VecN axis = difference(smooth(end - 1), smooth(first), series_.dim);
    return {series_, std::span(indices).first(end - first), axis.data(), degree};
  }

  /// A line through the points from `first` up to `end`, or a parabola if that fits clearly better.
  LocalFit fit_side(Index first, Index end) const {
    const LocalFit line = fit_run(first, end, 1);
    if (end - first <= fewest_side_points) return line;
    const LocalFit parabola = fit_run(first, end, 2);
    const double gain = line.squared_error() - parabola.squared_error();
    return gain > (least_parabola_gain + noise_.directions) * variance_ ? parabola : line;
  }

  struct Sides {
    Index split;
    LocalFit before, after;

    double squared_error() const { return before.squared_error() + after.squared_error(); }
  };

  std::optional<Sides> best_sides(const Bend& bend, Index first, Index end) const {
    std::optional<Sides> best;
    const Index last = std::min(bend.index + bend.arm, end - fewest_side_points);
    for (Index split = std::max(bend.index - bend.arm + 1, first + fewest_side_points); split <= last; ++split) {
      const Sides sides{split, fit_side(first, split), fit_side(split, end)};
      if (!best || sides.squared_error() < best->squared_error()) best = sides;
    }
    return best;
  }

  bool fit_their_points(const Sides& sides) const {
    const double freedom = noise_.directions * (sides.before.freedom() + sides.after.freedom());
    return sides.squared_error() <= (freedom + misfit_deviations * std::sqrt(2 * freedom)) * variance_;
  }

  /// The longest sides that fit their points decide.
  std::optional<Corner> test_bend(const Bend& bend, Index low, Index high) const {
    for (Index side = std::min(longest_side, (series_.size - 1) / 2); side > fewest_side_points; side = 2 * side / 3) {
      const Index first = std::max(low, bend.index - side), end = std::min(high, bend.index + side);
      const std::optional<Sides> sides = best_sides(bend, first, end);
      if (!sides) return {};
      if (is_filleted(*sides, first, end)) return {};
      if (!fit_their_points(*sides)) continue;
      const std::optional<VecN> point = sharp_meeting(*sides);
      if (!point) return {};
      if (fits_smooth_curve(*sides, first, end)) return {};
      Index split = sides->split;
      while (split > first + 2 && sides->before.abscissa(split - 1) > sides->before.abscissa(point->data())) --split;
      while (split < end - 2 && sides->after.abscissa(split) < sides->after.abscissa(point->data())) ++split;
      return Corner{series_.wrap(split), *point};
    }
    return {};
  }

  /// Where the sides meet, if they do so near the split and at an angle that counts.
  std::optional<VecN> sharp_meeting(const Sides& sides) const {
    LocalFit::Value in = sides.before.at(sides.before.abscissa(sides.split - 1));
    LocalFit::Value out = sides.after.at(sides.after.abscissa(sides.split));
    const std::optional<VecN> corner = meeting_point(in.point.data(), in.slope, out.point.data(), out.slope,
                                                     series_.dim, corner_reach(series_, noise_, sides.split));
    if (!corner) return {};
    in = sides.before.at(sides.before.abscissa(corner->data()));
    out = sides.after.at(sides.after.abscissa(corner->data()));
    const double angle = angle_between(in.slope, out.slope, series_.dim);
    const double angle_error = std::sqrt(variance_ * (in.slope_variance + out.slope_variance));
    return angle > std::max(threshold_, least_significance * angle_error) ? corner : std::nullopt;
  }

  /// Whether one quartic, which has about as many coefficients as the sides, fits the points nearly as well.
  bool fits_smooth_curve(const Sides& sides, Index first, Index end) const {
    return fit_run(first, end, 4).squared_error() < sides.squared_error() + least_corner_gain * variance_;
  }

  /// Whether the points next to the split lie inside the corner that the points further out give, and an arc through
  /// them fits better than the sides do. That is tried for several numbers of points.
  bool is_filleted(const Sides& sides, Index first, Index end) const {
    const Index split = sides.split, most = std::min(split - first, end - split) - 2 * fewest_side_points;
    for (Index half = 1; half <= most; half += (half + 1) / 2) {
      const Sides outer{split, fit_side(first, split - half), fit_side(split + half, end)};
      if (!fit_their_points(outer) || depth_inside(outer, half) < fillet_deviations) continue;
      const double arc_error = half > 1 ? fit_run(split - half, split + half, 2).squared_error() : 0;
      if (outer.squared_error() + arc_error < sides.squared_error()) return true;
    }
    return false;
  }

  /// The mean depth inside the corner of the `half` points on each side of the split, in standard errors. Their
  /// weights fall away from the split.
  double depth_inside(const Sides& outer, Index half) const {
    const int dim = series_.dim;
    const Index split = outer.split;
    const VecN inward = difference(outer.after.at(outer.after.abscissa(split)).slope.data(),
                                   outer.before.at(outer.before.abscissa(split - 1)).slope.data(), dim);
    double depth = 0, variance = 0;
    for (const Index direction : {-1, 1}) {
      const LocalFit& side = direction < 0 ? outer.before : outer.after;
      double side_error = 0;
      for (Index k = 0; k < half; ++k) {
        const Index i = direction < 0 ? split - 1 - k : split + k;
        const LocalFit::Value foot = side.at(side.abscissa(i));
        const auto weight = static_cast<double>(half - k);
        const double across =
            std::sqrt(squared_wedge(inward.data(), foot.slope.data(), dim)) / norm(foot.slope.data(), dim);
        depth += weight * dot(difference(series_.point(i), foot.point.data(), dim).data(), inward.data(), dim) / across;
        variance += weight * weight / series_.precision(i);
        side_error += weight * std::sqrt(foot.variance);
      }
      variance += side_error * side_error;
    }
    return depth / std::sqrt(variance * variance_);
  }

  const Series& series_;
  const NoiseEstimate& noise_;
  const Smoothed& smoothed_;
  double variance_;
  double threshold_;
};

}  // namespace

std::vector<Corner> find_corners(const Series& series, const NoiseEstimate& noise, const Smoothed& smoothed,
                                 double degrees) {
  if (series.dim < 2 || series.size < fewest_to_judge) return {};
  return CornerSearch(series, noise, smoothed, degrees).run();
}

void join_at_corners(const Series& series, const NoiseEstimate& noise, std::span<const Corner> corners,
                     Smoothed& smoothed) {
  const int dim = series.dim;
  const auto at = [&](Index i) { return &smoothed.points[series.wrap(i) * dim]; };
  for (std::size_t k = 0; k < corners.size(); ++k) {
    // The points that it may move lie strictly between these two.
    const Index split = corners[k].split, lap = series.size;
    const Index low = k > 0 ? corners[k - 1].split : (series.closed ? corners.back().split - lap : 0);
    const Index high =
        (k + 1 < corners.size() ? corners[k + 1].split : (series.closed ? corners[0].split : 0) + lap) - 1;
    // Neighbouring points may coincide, so the tangents are taken over a sigma or more.
    Index before = split - 2, after = split + 1;
    while (before > low && distance(at(before), at(split - 1), dim) < noise.sigma) --before;
    while (after < high && distance(at(after), at(split), dim) < noise.sigma) ++after;
    const VecN in = difference(at(split - 1), at(before), dim), out = difference(at(after), at(split), dim);
    VecN corner = meeting_point(at(split - 1), in, at(split), out, dim, corner_reach(series, noise, split))
                      .value_or(corners[k].point);
    Index nearest =
        distance(at(split - 1), corner.data(), dim) < distance(at(split), corner.data(), dim) ? split - 1 : split;
    if (series.is_pinned(nearest) && distance(at(nearest), corner.data(), dim) < pinned_corner_sigmas * noise.sigma) {
      corner = to_vec(at(nearest), dim);
    } else if (series.is_pinned(nearest)) {
      nearest = nearest == split ? split - 1 : split;
    }
    const auto move = [&](Index i) {
      if (!series.is_pinned(i)) std::copy_n(corner.data(), dim, at(i));
      smoothed.outliers[series.wrap(i)] = 0;
    };
    const auto beyond = [&](Index i, const VecN& direction) {
      return dot(difference(at(i), corner.data(), dim).data(), direction.data(), dim);
    };
    for (Index i = split - 1; i > low && beyond(i, in) > 0; --i) move(i);
    for (Index i = split; i < high && beyond(i, out) < 0; ++i) move(i);
    move(nearest);
  }
}

}  // namespace batten::engine::clean
