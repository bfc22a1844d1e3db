// The cubic spline through the sections is best where the shape bends evenly. But it swells in a long gap that follows
// a steep one, and it ripples along a straight run that ends in a kink or a step. Such gaps are made straight, and the
// spline through the other sections leaves them along their own direction. The guides lie on that surface.
#include "engine/loft/guides.hpp"

#include "engine/core/failure.hpp"
#include "engine/geometry/banded.hpp"
#include "engine/geometry/box.hpp"

namespace batten::engine::loft {
namespace {

/// A gap may be off by the tolerance and this share of its own length, or of the sections' size if that is less.
constexpr double slack_share = 0.005;
constexpr std::size_t most_probes = 128;

/// The slope at a section, as shares of the slopes of the chords before and after it.
using SlopeRule = std::optional<std::array<double, 2>>;

/// Rows of numbers at rising parameters, and the piecewise cubic through them.
class HermiteRows {
 public:
  HermiteRows(std::span<const double> rows, const std::vector<double>& params)
      : rows_(rows), params_(params), width_(rows.size() / params.size()) {}

  double step(std::size_t gap) const { return params_[gap + 1] - params_[gap]; }
  Vec3 point(std::size_t site, std::size_t column) const { return Vec3::at(&rows_[site * width_ + 3 * column]); }
  Vec3 chord(std::size_t gap, std::size_t column) const { return point(gap + 1, column) - point(gap, column); }

  Vec3 at(std::size_t gap, double s, std::size_t column) const {
    const auto excess = [&](std::size_t site) {
      return step(gap) * Vec3::at(&slopes_[site * width_ + 3 * column]) - chord(gap, column);
    };
    return point(gap, column) + s * chord(gap, column) + s * (1 - s) * ((1 - s) * excess(gap) - s * excess(gap + 1));
  }

  /// Finds the slopes. Where there is no rule, the curvature is continuous, with the not-a-knot condition at the ends.
  void solve(const std::vector<SlopeRule>& rules) {
    const std::size_t last = params_.size() - 1;
    BandedMatrix matrix(last + 1, 1, 1);
    slopes_.assign(rows_.size(), 0);
    const auto add_chord = [&](std::size_t site, std::size_t gap, double share) {
      for (std::size_t c = 0; c < width_; ++c)
        slopes_[site * width_ + c] += share / step(gap) * (rows_[(gap + 1) * width_ + c] - rows_[gap * width_ + c]);
    };
    for (std::size_t site = 1; site < last; ++site) {
      const double share = step(site) / (step(site - 1) + step(site));
      const std::array<double, 2> shares = rules[site].value_or(std::array{1.5 * share, 1.5 * (1 - share)});
      matrix(site, site) = 1;
      if (!rules[site]) matrix(site, site - 1) = share / 2, matrix(site, site + 1) = (1 - share) / 2;
      add_chord(site, site - 1, shares[0]), add_chord(site, site, shares[1]);
    }
    for (const std::size_t end : {std::size_t{0}, last}) {
      const std::size_t inner = end == 0 ? 1 : last - 1, gap = std::min(end, inner), beyond = end == 0 ? 1 : last - 2;
      if (last == 2 || rules[inner]) {
        matrix(end, end) = matrix(end, inner) = 1;
        add_chord(end, gap, 2);
      } else {
        const double share = step(gap) / (step(gap) + step(beyond));
        matrix(end, end) = 1 - share, matrix(end, inner) = 1;
        add_chord(end, gap, (2 + share) * (1 - share)), add_chord(end, beyond, share * share);
      }
    }
    if (!matrix.factor()) throw Failure(Status::unstable, "the sections are spaced too unevenly");
    matrix.solve(slopes_.data(), width_);
  }

 private:
  std::span<const double> rows_;
  const std::vector<double>& params_;
  std::size_t width_;
  std::vector<double> slopes_;
};

/// Points at the same u of every section, and the sections' directions there, both as [sections, probes, 3].
struct Probes {
  std::vector<double> points;
  std::vector<Vec3> tangents;
  std::size_t count = 0;
};

Probes probes_of(std::span<const double> rows, const SharedKnots& knots) {
  const std::size_t width = 3 * knots.size();
  Probes probes{.count = std::clamp<std::size_t>(2 * knots.spans(), 8, most_probes)};
  for (std::size_t start = 0; start < rows.size(); start += width) {
    const std::vector<SpanCubic> cubics = span_cubics(knots, rows.subspan(start, width));
    for (std::size_t j = 0; j < probes.count; ++j) {
      const double at =
          (static_cast<double>(j) + 0.5) * static_cast<double>(cubics.size()) / static_cast<double>(probes.count);
      const SpanCubic& cubic = cubics[static_cast<std::size_t>(at)];
      const Vec3 point = cubic.at(at - std::floor(at));
      probes.points.insert(probes.points.end(), {point.x, point.y, point.z});
      probes.tangents.push_back(cubic.slope(at - std::floor(at)));
    }
  }
  return probes;
}

class Straightener {
 public:
  Straightener(Probes probes, const std::vector<double>& params, double tol)
      : probes_(std::move(probes)),
        curves_(probes_.points, params),
        tol_(tol),
        gaps_(params.size() - 1),
        rules_(params.size()) {
    const std::size_t width = 3 * probes_.count;
    for (std::size_t k = 0; k < gaps_.size(); ++k) {
      Gap& gap = gaps_[k];
      const double share = 1 / static_cast<double>(probes_.count);
      for (std::size_t j = 0; j < probes_.count; ++j)
        gap.axis += share * curves_.chord(k, j), gap.length += share * norm(curves_.chord(k, j));
      const auto size = [&](std::size_t site) {
        return box_of(std::span(probes_.points).subspan(site * width, width)).diagonal();
      };
      gap.slack = tol + slack_share * std::min(gap.length, std::max(size(k), size(k + 1)) / 2);
    }
  }

  /// Straightens gaps until the spline is sound in the others, and returns the slopes that this sets.
  const std::vector<SlopeRule>& run() {
    constexpr int most_rounds = 32;
    for (int round = 0; round < most_rounds; ++round) {
      curves_.solve(rules_);
      std::vector<double> faults(gaps_.size());
      for (std::size_t k = 0; k < gaps_.size(); ++k) {
        if (!gaps_[k].is_straight) faults[k] = fault(k);
      }
      if (std::ranges::max(faults) == 0) break;
      // A lesser fault beside a greater one may only ring from it.
      for (std::size_t k = 0; k < gaps_.size(); ++k) {
        const double beside = std::max(faults[k > 0 ? k - 1 : k], faults[std::min(k + 1, gaps_.size() - 1)]);
        if (faults[k] > 0 && faults[k] >= beside) gaps_[k].is_straight = true;
      }
      for (std::size_t site = 1; site < gaps_.size(); ++site) {
        if (gaps_[site - 1].is_straight || gaps_[site].is_straight) rules_[site] = rule_at(site);
      }
    }
    return rules_;
  }

  /// Where the spline is free to bend, it is only a guess itself.
  double allowance(std::size_t gap) const { return tol_ + (gaps_[gap].is_straight ? 1 : 3) * gaps_[gap].slack; }

 private:
  struct Gap {
    Vec3 axis;  ///< From the middle of one section to that of the next.
    double length = 0;
    double slack = 0;
    bool is_straight = false;
  };

  Vec3 tangent(std::size_t gap, std::size_t j) const {
    return unit(probes_.tangents[gap * probes_.count + j] + probes_.tangents[(gap + 1) * probes_.count + j]);
  }

  /// The curvature of the polyline across the sections, positive toward the surface's normal.
  double bend(std::size_t site, std::size_t j) const {
    const Vec3 before = curves_.chord(site - 1, j), after = curves_.chord(site, j);
    const Vec3 normal = unit(cross(probes_.tangents[site * probes_.count + j], unit(before) + unit(after)));
    return 2 * dot(unit(after) - unit(before), normal) / (norm(before) + norm(after) + 1e-100);
  }

  /// How much the curvature changes from one inner section to the next: 0 for not at all, and 1 or more for to nothing.
  double change(std::size_t site, std::size_t j) const {
    const double a = bend(site, j), b = bend(site + 1, j);
    return std::abs(a - b) / (std::max(std::abs(a), std::abs(b)) + 1e-100);
  }

  /// Whether an inner section is in line with its neighbours, and far more so than `other` is with its own.
  bool is_in_line(std::size_t site, std::size_t other, std::size_t j) const {
    const double own = std::abs(bend(site, j));
    return own * gaps_[site - 1].length * gaps_[site].length < 4 * tol_ && own < std::abs(bend(other, j)) / 8;
  }

  bool ends_straight_run(std::size_t k, std::size_t j) const {
    const std::size_t last = gaps_.size();
    if (k == 0 || k + 1 == last) return last > 2 && (k == 0 ? is_in_line(1, 2, j) : is_in_line(k, k - 1, j));
    return (is_in_line(k, k + 1, j) && (k == 1 || is_in_line(k - 1, k + 1, j))) ||
           (is_in_line(k + 1, k, j) && (k + 2 == last || is_in_line(k + 2, k, j)));
  }

  /// Whether the sections round a gap give no ground for a bulge in it.
  bool bends_unevenly(std::size_t k, std::size_t j) const {
    const std::size_t last = gaps_.size();
    const double shortest = std::min(gaps_[k > 0 ? k - 1 : k].length, gaps_[std::min(k + 1, last - 1)].length);
    const bool is_long = gaps_[k].length > 1.8 * shortest;
    if (last == 2) return is_long;
    const auto change_near = [&](std::size_t site) { return change(std::clamp<std::size_t>(site, 1, last - 2), j); };
    if (!is_long) return change_near(k) > 0.75;
    return std::max({change_near(k > 0 ? k - 1 : k), change_near(k), change_near(k + 1)}) > 0.4;
  }

  /// How far the spline leaves one chord of a gap without cause, or 0.
  double fault(std::size_t k, std::size_t j) const {
    const Vec3 along = tangent(k, j), chord = curves_.chord(k, j);
    const Vec3 normal = unit(cross(along, chord)), outward = unit(cross(along, gaps_[k].axis));
    const double rise = dot(chord, outward);
    double sag = 0, swell = 0;
    for (const double s : {0.2, 0.35, 0.5, 0.65, 0.8}) {
      const Vec3 way = curves_.at(k, s, j) - curves_.point(k, j);
      sag = std::max(sag, std::abs(dot(way, normal)));
      swell = std::max({swell, dot(way, outward) - std::max(rise, 0.0), std::min(rise, 0.0) - dot(way, outward)});
    }
    const bool is_wrong =
        sag > gaps_[k].slack && (ends_straight_run(k, j) || (swell > gaps_[k].slack && bends_unevenly(k, j)));
    return is_wrong ? sag : 0;
  }

  /// The same for the whole gap. A slight fault on a small part of it is no reason to straighten the rest.
  double fault(std::size_t k) const {
    double worst = 0;
    std::size_t count = 0;
    for (std::size_t j = 0; j < probes_.count; ++j) {
      const double sag = fault(k, j);
      worst = std::max(worst, sag);
      count += sag > 0 ? 1 : 0;
    }
    return 4 * count >= probes_.count || worst > 8 * gaps_[k].slack ? worst : 0;
  }

  /// Along the straight gap, or mostly along the longer of two. It is slowed so much that no straight gap sags, and the
  /// surface runs back in neither gap.
  std::array<double, 2> rule_at(std::size_t site) const {
    const auto weight = [&](std::size_t k) { return gaps_[k].is_straight ? gaps_[k].length * gaps_[k].length : 0; };
    const double share = weight(site - 1) / (weight(site - 1) + weight(site));
    double speed = 1;
    for (std::size_t j = 0; j < probes_.count; ++j) {
      const Vec3 slope = share / curves_.step(site - 1) * curves_.chord(site - 1, j) +
                         (1 - share) / curves_.step(site) * curves_.chord(site, j);
      for (const std::size_t k : {site - 1, site}) {
        const Vec3 reach = curves_.step(k) * slope, chord = curves_.chord(k, j), axis = unit(gaps_[k].axis);
        const double sag = 4.0 / 27 * std::abs(dot(reach, unit(cross(tangent(k, j), chord))));
        if (gaps_[k].is_straight && sag > 0) speed = std::min(speed, gaps_[k].slack / 2 / sag);
        if (dot(chord, axis) > 0 && dot(reach, axis) > 0)
          speed = std::min(speed, 2 * dot(chord, axis) / dot(reach, axis));
        if (norm(reach) > 0) speed = std::min(speed, 2 * norm(chord) / norm(reach));
      }
    }
    return {speed * share, speed * (1 - share)};
  }

  Probes probes_;
  HermiteRows curves_;
  double tol_;
  std::vector<Gap> gaps_;
  std::vector<SlopeRule> rules_;
};

/// The shares of a gap at which it has guides. They crowd toward an end where the slope is set.
std::vector<double> guide_shares(const HermiteRows& curves, const std::vector<SlopeRule>& rules, std::size_t gap) {
  std::vector<double> shares{0.5};
  for (const std::size_t site : {gap, gap + 1}) {
    if (!rules[site]) continue;
    const double finest = std::max(std::min(curves.step(site - 1), curves.step(site)) / curves.step(gap) / 8, 1e-3);
    for (int halvings = 2; std::ldexp(1.0, -halvings) >= finest; ++halvings)
      shares.push_back(site == gap ? std::ldexp(1.0, -halvings) : 1 - std::ldexp(1.0, -halvings));
  }
  std::ranges::sort(shares);
  return shares;
}

}  // namespace

Guides guides_between(std::span<const double> rows, const SharedKnots& knots, const std::vector<double>& params,
                      double tol) {
  Guides result;
  if (params.size() < 3) return result;
  Straightener straightener(probes_of(rows, knots), params, tol);
  const std::vector<SlopeRule>& rules = straightener.run();
  result.are_binding = std::ranges::any_of(rules, [](const SlopeRule& rule) { return rule.has_value(); });
  HermiteRows curves(rows, params);
  curves.solve(rules);
  for (std::size_t gap = 0; gap + 1 < params.size(); ++gap) {
    for (const double share : guide_shares(curves, rules, gap)) {
      Guide guide{gap, std::lerp(params[gap], params[gap + 1], share), straightener.allowance(gap),
                  std::vector<double>(3 * knots.size())};
      for (std::size_t column = 0; column < knots.size(); ++column)
        curves.at(gap, share, column).store(&guide.row[3 * column]);
      result.guides.push_back(std::move(guide));
    }
  }
  return result;
}

}  // namespace batten::engine::loft
