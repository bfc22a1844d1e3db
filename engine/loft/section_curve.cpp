#include "engine/loft/section_curve.hpp"

#include <tuple>

#include "engine/curves/basis.hpp"
#include "engine/curves/closest.hpp"
#include "engine/curves/knots.hpp"

namespace batten::engine::loft {

double SpanCubic::distance_bound(double from, double to, Vec3 a, Vec3 b, double enough, int halvings) const {
  double bound = 0;
  for (const Vec3 point : bezier_points(from, to)) surface_fit::worsen(bound, distance_to_segment(point, a, b));
  if (bound <= enough || halvings == 0) return bound;
  return std::max(distance_bound(from, (from + to) / 2, a, b, enough, halvings - 1),
                  distance_bound((from + to) / 2, to, a, b, enough, halvings - 1));
}

std::vector<SpanCubic> span_cubics(const SharedKnots& knots, std::span<const double> control_points) {
  std::vector<SpanCubic> cubics(knots.spans());
  for (std::size_t span = 0; span < cubics.size(); ++span) {
    for (int power = 0; power < 4; ++power) {
      for (std::size_t i = 0; i < 4; ++i) {
        cubics[span].powers[power] +=
            knots.coefficients(span, power)[i] * Vec3::at(&control_points[3 * (knots.first_point(span) + i)]);
      }
    }
    const Vec3* powers = cubics[span].powers;
    const double width = knots.width(span);
    cubics[span].bend = 2 * std::max(norm(powers[2]), norm(powers[2] + 3 * powers[3])) / (width * width);
  }
  return cubics;
}

double move_to_foot(const SharedKnots& knots, const std::vector<SpanCubic>& cubics, Vec3 point, int steps, double& u,
                    SharedKnots::Place& place) {
  using Position = std::pair<double, SharedKnots::Place>;
  const auto residual = [&](const Position& at) {
    const SpanCubic& cubic = cubics[at.second.span];
    const Vec3 miss = point - cubic.at(at.second.share), slope = cubic.slope(at.second.share);
    return Residual{dot(miss, miss), dot(miss, slope), dot(slope, slope)};
  };
  const auto advance = [&](const Position& at, double step) {
    double next = at.first + knots.width(at.second.span) * std::clamp(step, -0.5, 0.5);
    if (!knots.closed()) next = std::clamp(next, 0.0, 1.0);
    return Position(next, knots.locate(next, at.second.span));
  };
  Position at(u, knots.locate(u, place.span));
  const double squared = descend_to_foot(at, steps, residual, advance);
  std::tie(u, place) = at;
  return std::sqrt(squared);
}

SharedKnots::SharedKnots(std::vector<double> breaks, bool closed, std::span<const double> creases)
    : breaks_(std::move(breaks)), closed_(closed) {
  std::vector<double> starts;
  for (std::size_t span = 0; span < spans(); ++span) {
    starts.insert(starts.end(), std::ranges::binary_search(creases, breaks_[span]) ? 3 : 1, breaks_[span]);
    first_points_.push_back(starts.size() - 1);
  }
  knots_ = closed ? periodic_knots(starts, 1, 3) : clamped_knots(std::span(starts).subspan(1), {0, 1}, 3);
  for (std::size_t span = 0; span < spans(); ++span) {
    double derivatives[16];
    basis_functions(knots_, 3, first_point(span) + 3, breaks_[span], 3, derivatives);
    double factor = 1;
    for (int power = 0; power < 4; factor *= width(span) / ++power) {
      const double* row = derivatives + 4 * power;
      powers_.push_back({factor * row[0], factor * row[1], factor * row[2], factor * row[3]});
    }
  }
}

SharedKnots::Place SharedKnots::locate(double u, std::size_t hint) const {
  if (closed_) u -= std::floor(u);
  std::size_t span = hint;
  if (u < breaks_[span] || u >= breaks_[span + 1]) {
    span = std::upper_bound(breaks_.begin() + 1, breaks_.end() - 1, u) - breaks_.begin() - 1;
  }
  return {span, (u - breaks_[span]) / width(span)};
}

SharedKnots::Shares SharedKnots::basis(Place place) const {
  const Shares* powers = &powers_[4 * place.span];
  const double s = place.share;
  Shares shares;
  for (int i = 0; i < 4; ++i) shares[i] = powers[0][i] + s * (powers[1][i] + s * (powers[2][i] + s * powers[3][i]));
  return shares;
}

SharedKnots::Shares SharedKnots::slopes(Place place) const {
  const Shares* powers = &powers_[4 * place.span];
  const double s = place.share;
  Shares shares;
  for (int i = 0; i < 4; ++i)
    shares[i] = (powers[1][i] + s * (2 * powers[2][i] + 3 * s * powers[3][i])) / width(place.span);
  return shares;
}

}  // namespace batten::engine::loft
