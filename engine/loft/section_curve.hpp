// Cubic curves on the knots that all sections share.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/geometry/vec3.hpp"
#include "engine/surface_fit/knot_search.hpp"

namespace batten::engine::loft {

/// Cubic B-splines on [0, 1], with each span's basis functions as polynomials. Closed ones take any parameter.
class SharedKnots {
 public:
  /// A span, and a share of the way through it.
  struct Place {
    std::size_t span;
    double share;
  };
  using Shares = std::array<double, 4>;

  /// The knot at each of `creases` is triple. They are among the breaks, and below 1.
  SharedKnots(std::vector<double> breaks, bool closed, std::span<const double> creases = {});

  bool closed() const { return closed_; }
  const std::vector<double>& knots() const { return knots_; }
  const std::vector<double>& breaks() const { return breaks_; }
  std::size_t spans() const { return breaks_.size() - 1; }
  /// The number of control points, with the three that a closed curve repeats.
  std::size_t size() const { return knots_.size() - 4; }
  /// The first of the four control points that act on a span.
  std::size_t first_point(std::size_t span) const { return first_points_[span]; }
  bool starts_on_crease(std::size_t span) const {
    return knots_[first_point(span) + 2] == breaks_[span] && (span > 0 || closed_);
  }
  double width(std::size_t span) const { return breaks_[span + 1] - breaks_[span]; }

  double param(Place place) const { return breaks_[place.span] + place.share * width(place.span); }
  /// `hint` is the span to try first.
  Place locate(double u, std::size_t hint) const;

  /// The coefficients of one power of the share, in the four basis functions of a span.
  const Shares& coefficients(std::size_t span, int power) const { return powers_[4 * span + power]; }
  Shares basis(Place place) const;
  /// The derivatives of `basis` by the parameter.
  Shares slopes(Place place) const;

  /// Cuts the parameters from `from` to `to` at the knots, and calls `visit(span, first share, last share)` on each
  /// part.
  template <class Visit>
  void for_each_part(double from, double to, std::size_t hint, const Visit& visit) const {
    Place place = locate(from, hint);
    for (double left = to - from;; place = {(place.span + 1) % spans(), 0}) {
      const double last = place.share + left / width(place.span);
      visit(place.span, place.share, std::min(last, 1.0));
      left -= (1 - place.share) * width(place.span);
      if (left <= 0 || (!closed_ && place.span + 1 == spans())) return;
    }
  }

 private:
  std::vector<double> breaks_;
  bool closed_;
  std::vector<double> knots_;
  std::vector<std::size_t> first_points_;
  std::vector<Shares> powers_;
};

/// One span of a curve, as a polynomial in the share of the way through it.
struct SpanCubic {
  Vec3 powers[4];
  double bend = 0;  ///< The largest second derivative by u.

  Vec3 at(double s) const { return powers[0] + s * (powers[1] + s * (powers[2] + s * powers[3])); }
  Vec3 slope(double s) const { return powers[1] + s * (2 * powers[2] + 3 * s * powers[3]); }

  std::array<Vec3, 4> bezier_points(double from = 0, double to = 1) const {
    const double third = (to - from) / 3;
    return {at(from), at(from) + third * slope(from), at(to) - third * slope(to), at(to)};
  }

  /// A bound on the distance from a part of the span to a chord: the part lies in the hull of its Bézier points.
  /// It is halved up to `halvings` times while the bound is above `enough`.
  double distance_bound(double from, double to, Vec3 a, Vec3 b, double enough, int halvings) const;
};

std::vector<SpanCubic> span_cubics(const SharedKnots& knots, std::span<const double> control_points);

/// Moves `u` toward the foot of `point`, by at most half a span at a time, and returns the distance left.
double move_to_foot(const SharedKnots& knots, const std::vector<SpanCubic>& cubics, Vec3 point, int steps, double& u,
                    SharedKnots::Place& place);

}  // namespace batten::engine::loft
