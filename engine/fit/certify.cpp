#include "engine/fit/certify.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/bezier.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Halving an arc this often leaves a hull that is as good as the arc.
constexpr int deepest_split = 12;
/// A curve may be this much longer than the polyline, plus a few tolerances. A circle round a triangle is 1.21.
constexpr double longest_share = 1.18;

bool well_formed(const Curve& curve, std::size_t corners) {
  const auto finite = [](double x) { return std::isfinite(x); };
  std::size_t repeats = 0;
  for (std::size_t k = curve.degree; k < curve.size(); ++k) repeats += curve.knots[k] == curve.knots[k + 1] ? 1 : 0;
  return repeats == corners * (curve.degree - 1) && std::ranges::all_of(curve.knots, finite) &&
         std::ranges::is_sorted(curve.knots) && std::ranges::all_of(curve.control_points, finite) &&
         std::ranges::all_of(curve.radii, finite);
}

/// Walks the samples and the spans together, in the search's coordinates.
template <int Degree, int Dim>
class Walk {
 public:
  Walk(const Track& track, const Fitted& fitted)
      : track_(track), curve_(fitted.curve), params_(fitted.params), arc_(track.degree, track.frame.dim) {
    control_.resize(curve_.size() * dim());
    for (std::size_t k = 0; k < curve_.size(); ++k) {
      track.frame.to_search(&curve_.control_points[k * curve_.dim], has_radius() ? &curve_.radii[k] : nullptr,
                            &control_[k * dim()]);
    }
  }

  Certificate run() {
    Certificate certificate;
    certificate.malformed = track_.against != Against::params && meanders();
    const SampleView& samples = track_.samples;
    const bool checks_gaps = track_.against != Against::params;
    const std::size_t count = samples.count + (samples.closed && checks_gaps ? 1 : 0);
    double worst = 0;
    Stop stops[2] = {};
    enter(0);
    for (std::size_t i = 0; i < count; ++i) {
      Stop &here = stops[i % 2], &previous = stops[1 - i % 2];
      const std::size_t sample = i < samples.count ? i : 0;
      track_.frame.to_search(samples.point(sample), has_radius() ? samples.radii + sample : nullptr, here.sample);
      here.param = i < samples.count ? params_[i] : curve_.knots[curve_.size()];
      const bool held = i == 0 || !checks_gaps ? arrive(here) : follow_gap(previous, here);
      if (!held) certificate.faults.push_back(i > 0 && checks_gaps ? i - 1 : i);
      if (!(here.miss <= limit())) certificate.faults.push_back(i);
      worst = std::max(worst, here.miss);
    }
    if (track_.against == Against::polyline) worst = std::max(worst, worst_hull_);
    certificate.max_error = std::min(worst + track_.rounding, 1.0) * track_.frame.unit;
    return certificate;
  }

 private:
  using Span = Arc<Degree, Dim>;

  /// The curve where it passes a sample.
  struct Stop {
    double sample[Span::most_dim];
    double position[Span::most_dim];
    double velocity[Span::most_dim];
    double param;
    double miss;
  };

  int dim() const { return arc_.dim(); }
  bool has_radius() const { return Dim == 0 && track_.frame.has_radius; }
  int centre_dim() const { return has_radius() ? dim() - 1 : dim(); }
  double limit() const { return 1 - track_.rounding - 1e-9; }

  void enter(std::size_t span) {
    span_ = span;
    start_ = curve_.knots[span + arc_.degree()];
    end_ = curve_.knots[span + arc_.degree() + 1];
    per_width_ = 1 / (end_ - start_);
    if (end_ > start_) arc_.assign(&curve_.knots[span], &control_[span * dim()]);
  }

  bool in_last_span() const { return span_ + arc_.degree() + 1 == curve_.size(); }

  /// Moves on to the span that holds the stop, and evaluates it. False if the stop is out of order or off the curve.
  bool arrive(Stop& stop) {
    while (stop.param > end_ && !in_last_span()) enter(span_ + 1);
    arc_.evaluate((stop.param - start_) * per_width_, stop.position, stop.velocity);
    for (int d = 0; d < dim(); ++d) stop.velocity[d] *= per_width_;
    stop.miss = error_between(stop.position, stop.sample, dim(), has_radius());
    return stop.param >= start_ && stop.param <= end_;
  }

  /// Arrives at `to`, and says whether the curve kept to the chord on the way.
  bool follow_gap(const Stop& from, Stop& to) {
    const double bulge = track_.against == Against::samples ? distance(from.sample, to.sample, centre_dim()) / 4 : 0;
    const double allowed = limit() + bulge;
    bool held = to.param >= from.param;
    for (; to.param > end_ && !in_last_span(); enter(span_ + 1)) {
      held = held && (from.param >= end_ || end_ == start_ || part_holds(from, to, allowed));
    }
    held = arrive(to) && held;
    return held && (hermite_holds(from, to, allowed) || part_holds(from, to, allowed));
  }

  /// A cubic arc leaves its own chord by at most a quarter of the larger difference between that chord and its end
  /// velocities. This settles most gaps.
  bool hermite_holds(const Stop& from, const Stop& to, double allowed) const {
    const bool sharp = span_ > 0 && from.param == start_ && curve_.knots[span_ + arc_.degree() - 1] == start_;
    if (Degree != 3 || from.param < start_ || sharp || track_.against != Against::samples) return false;
    const double width = to.param - from.param, room = 4 * (allowed - std::max(from.miss, to.miss));
    double leaving = 0, arriving = 0;
    for (int d = 0; d < dim(); ++d) {
      const double chord = to.position[d] - from.position[d];
      leaving += (width * from.velocity[d] - chord) * (width * from.velocity[d] - chord);
      arriving += (width * to.velocity[d] - chord) * (width * to.velocity[d] - chord);
    }
    return room >= 0 && leaving <= room * room && arriving <= room * room;
  }

  /// Checks the part of the current span that lies in the gap.
  bool part_holds(const Stop& from, const Stop& to, double allowed) {
    const double low = std::max(from.param, start_), high = std::min(to.param, end_);
    if (high <= low) return true;
    Span part = arc_;
    if (high < end_) part.keep_before((high - start_) * per_width_);
    if (low > start_) part.keep_after((low - start_) / (high - start_));
    return hull_holds(part, from.sample, to.sample, allowed, 0);
  }

  bool hull_holds(const Span& part, const double* a, const double* b, double allowed, int depth) {
    double farthest = 0;
    for (int k = 0; k <= part.degree(); ++k) {
      const double away = chord_distance(part[k], a, b);
      if (!(away <= allowed) && (k == 0 || k == part.degree() || depth == deepest_split)) return false;
      if (!(away <= farthest)) farthest = away;
    }
    if (farthest <= allowed) {
      worst_hull_ = std::max(worst_hull_, farthest);
      return true;
    }
    Span first = part, second = part;
    first.keep_before(0.5);
    second.keep_after(0.5);
    return hull_holds(first, a, b, allowed, depth + 1) && hull_holds(second, a, b, allowed, depth + 1);
  }

  double chord_distance(const double* point, const double* a, const double* b) const {
    const double squared = squared_distance(a, b, dim());
    double along = 0, foot[Span::most_dim] = {};
    for (int d = 0; d < dim(); ++d) along += (point[d] - a[d]) * (b[d] - a[d]);
    along = squared > 0 ? std::clamp(along / squared, 0.0, 1.0) : 0;
    for (int d = 0; d < dim(); ++d) foot[d] = a[d] + along * (b[d] - a[d]);
    return error_between(point, foot, dim(), has_radius());
  }

  bool meanders() {
    const double longest = longest_share * track_.length + 3.5;
    const bool periodic = curve_.knots[0] < curve_.knots[arc_.degree()];
    double length = 0;
    for (std::size_t k = periodic ? arc_.degree() : 1; k < curve_.size(); ++k) {
      length += distance(&control_[(k - 1) * dim()], &control_[k * dim()], centre_dim());
    }
    if (length <= longest) return false;  // The control polygon is no shorter than the curve.
    length = 0;
    for (std::size_t span = 0; span + arc_.degree() < curve_.size(); ++span) {
      enter(span);
      for (int parts = 4; parts > 0 && end_ > start_; --parts) {
        Span part = arc_;
        part.keep_before(1.0 / parts);
        arc_.keep_after(1.0 / parts);
        for (int k = 0; k < part.degree(); ++k) length += distance(part[k], part[k + 1], centre_dim());
      }
    }
    return length > longest;
  }

  const Track& track_;
  const Curve& curve_;
  const std::vector<double>& params_;
  std::vector<double> control_;
  Span arc_;
  std::size_t span_ = 0;
  double start_ = 0, end_ = 0, per_width_ = 0;
  double worst_hull_ = 0;
};

}  // namespace

Certificate certify(const Track& track, const Fitted& fitted, std::size_t corners) {
  if (!well_formed(fitted.curve, corners)) return {.malformed = true};
  const bool tuned = track.degree == 3 && !track.frame.has_radius;
  if (tuned && track.frame.dim == 2) return Walk<3, 2>(track, fitted).run();
  if (tuned && track.frame.dim == 3) return Walk<3, 3>(track, fitted).run();
  return Walk<0, 0>(track, fitted).run();
}

}  // namespace batten::fitting
