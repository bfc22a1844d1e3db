#include "engine/sketch/runs.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace batten::engine::sketch {
namespace {

/// A circle through the vertices may leave a chord by this many times what is allowed. Shrinking it cures that.
constexpr double most_sag_ratio = 1.5;
/// Noise may put a vertex this many tolerances from the fit. Shifting the fit cures that.
constexpr double most_noise_ratio = 1.25;
/// In tolerances: a circle that is smaller follows noise.
constexpr double least_radius = 1;
/// Where a line keeps the tolerance, an arc must turn by this many radians to be chosen, and remove this many times the
/// variance.
constexpr double least_turn = 0.15, least_gain = 10;

/// About what an arc that turns less costs beyond its sum of squares, when a cut is placed. It rises a little with the
/// arc's depth, which leads the cuts to where it is a line.
constexpr double shallow_price = 0.3;

Circle fit_run(const Vertices& vertices, const Moments& moments, Index first, Index last, SegmentKind kind) {
  if (kind == SegmentKind::line || last - first < 2) return moments.line(vertices.point(last) - vertices.point(first));
  const Index middle = first + (last - first) / 2, reach = std::max<Index>((last - first) / 8, 1);
  return moments.circle(vertices.point(middle), vertices.point(middle + reach) - vertices.point(middle - reach),
                        vertices.is_flat);
}

/// The sum of squares that a line would need to match an arc with this one.
double priced(double arc_squares, Index count) {
  constexpr double rounding = 1e-6;
  return arc_squares * (1 + least_gain / double(std::max<Index>(count - 3, 1))) + rounding;
}

/// A shallow arc's turn follows from how much nearer it is to the vertices than the line.
bool turns_enough(const Moments& moments, const Squares& squares, Index count) {
  return count > 3 && 60 * (squares.line - squares.circle) > least_turn * least_turn * double(count) * moments.spread();
}

/// The largest squared ratio of an error to the allowed one, or 0 if none is above 1. It stops once that is above
/// `enough`. Misses mostly lie at the far end, so it starts there.
template <bool IsFlat, bool IsLine>
double worst_ratio(const Vertices& vertices, const Segment& segment, double enough) {
  const Circle circle = segment.circle;
  const Vec3 normal = IsFlat && IsLine ? Vec3{-circle.tangent.y, circle.tangent.x} : circle.normal;
  const Vec3 binormal = circle.binormal();
  const double curvature = circle.curvature;
  const auto along = [&](const Vertex& vertex, Vec3 axis) {
    const Vec3 way = vertex.point - circle.origin;
    return IsFlat ? way.x * axis.x + way.y * axis.y : dot(way, axis);
  };
  double last_x = along(vertices[segment.last], circle.tangent), last_y = along(vertices[segment.last], normal);
  double worst = 0, gone = 0, farthest = IsLine ? -last_x : 0, last_inward = -HUGE_VAL;
  for (Index end = segment.last + 1; end > segment.first;) {
    const std::span<const Vertex> run = vertices.stored_before(end, end - segment.first);
    end -= std::ssize(run);
    for (auto vertex = run.rbegin(); vertex != run.rend(); ++vertex) {
      const double x = along(*vertex, circle.tangent), y = along(*vertex, normal);
      const double inward = IsLine ? y : y - curvature / 2 * (x * x + y * y);
      if constexpr (IsLine) {
        gone = -x;
      } else {
        const double dx = last_x - x, dy = last_y - y;
        gone += dx + curvature * (last_y * x - last_x * y);
        const double sag = (inward + last_inward) / 2 + curvature / 8 * (dx * dx + dy * dy);
        if (sag > most_sag_ratio * vertex->allowed_miss && !(vertex->may_bulge && sag <= vertex->allowed_stray))
          return HUGE_VAL;
        last_x = x, last_y = y, last_inward = inward;
      }
      farthest = std::max(gone, farthest);
      const double back = (farthest - gone) / 2, allowed = vertex->allowed_miss * vertex->allowed_miss;
      double squared = inward * inward + back * back;
      if constexpr (!IsFlat) squared += along(*vertex, binormal) * along(*vertex, binormal);
      if (squared <= allowed) continue;
      if (!(squared <= enough * allowed)) return HUGE_VAL;
      worst = std::max(worst, squared / allowed);
    }
  }
  // `gone` adds up sines, so it falls a little short of a whole turn.
  constexpr double longest_turn = 1.01 * full_turn;
  return gone * curvature > longest_turn ? HUGE_VAL : worst;
}

}  // namespace

Residuals measure_residuals(const Vertices& vertices, const Segment& segment) {
  constexpr Index bins = 8;
  const Index count = segment.count(), unknowns = segment.kind == SegmentKind::arc ? 3 : 2;
  double squares = 0, squared_steps = 0, squared_means = 0, length = 0;
  Circle::Offset previous = segment.circle.offset(vertices.point(segment.first));
  for (Index bin = 0, i = segment.first; bin < bins; ++bin) {
    const Index start = i, end = segment.first + count * (bin + 1) / bins;
    Circle::Offset sum{};
    for (; i < end; ++i) {
      const Circle::Offset offset = segment.circle.offset(vertices.point(i));
      squares += offset.squared();
      squared_steps += Circle::Offset{offset.inward - previous.inward, offset.aside - previous.aside}.squared();
      sum = {sum.inward + offset.inward, sum.aside + offset.aside};
      previous = offset;
    }
    if (end == start) continue;
    squared_means += sum.squared() / double(end - start);
    length += norm(vertices.point(end - 1) - vertices.point(std::max(start - 1, segment.first)));
  }
  // With few vertices, noise cannot be told from shape.
  const double variance = count >= bins + unknowns ? std::min(squared_steps / 2, squares) / double(count - 1) : 0;
  return {std::sqrt(squares / double(count)), std::sqrt(variance),
          std::sqrt(std::max(squared_means - variance * double(bins - unknowns), 0.0) / double(count)), length,
          std::max<Index>(count - unknowns, 0)};
}

void fit_circle(const Vertices& vertices, Segment& segment) {
  segment.circle = fit_run(vertices, Moments(segment.sums), segment.first, segment.last, segment.kind);
}

void refit(const Vertices& vertices, Segment& segment) {
  segment.sums = vertices.sums(segment.first, segment.last);
  segment.pulls = 0;
  segment.is_proved = false;
  fit_circle(vertices, segment);
}

double fit_cost(const Vertices& vertices, const Sums& sums, Index count) {
  if (count < 3) return 0;
  const Moments moments(sums);
  const Squares squares = moments.squares(vertices.is_flat);
  return std::min(
      squares.line,
      priced(squares.circle, count) +
          (turns_enough(moments, squares, count) ? 0 : shallow_price * (1 + squares.line / (1 + squares.line))));
}

bool keeps_tolerance(const Vertices& vertices, const Segment& segment, Strictness strictness) {
  if (segment.circle.curvature * least_radius > 1) return false;
  const double most = strictness == Strictness::strict ? 1 : most_noise_ratio * most_noise_ratio;
  const bool is_line = segment.circle.curvature == 0;
  const double worst =
      (vertices.is_flat ? (is_line ? worst_ratio<true, true> : worst_ratio<true, false>)
                        : (is_line ? worst_ratio<false, true> : worst_ratio<false, false>))(vertices, segment, most);
  if (worst <= 1 || worst > most) return worst <= 1;
  const Residuals residuals = measure_residuals(vertices, segment);
  return residuals.trend < residuals.noise / 2;
}

bool choose_fit(const Vertices& vertices, Segment& segment, Strictness strictness) {
  const Moments moments(segment.sums);
  const Squares squares = moments.squares(vertices.is_flat);
  // The sums lose digits as the square of the length.
  const double room = double(segment.count()) + 1e-12 * segment.sums.second.trace();
  const auto holds = [&](SegmentKind kind) {
    if (segment.count() > 2 && (kind == SegmentKind::line ? squares.line : squares.circle) > room) return false;
    segment.kind = kind;
    segment.circle = fit_run(vertices, moments, segment.first, segment.last, kind);
    return segment.count() == 2 || keeps_tolerance(vertices, segment, strictness);
  };
  const bool is_round =
      turns_enough(moments, squares, segment.count()) && squares.line > priced(squares.circle, segment.count());
  return is_round ? holds(SegmentKind::arc) || holds(SegmentKind::line)
                  : holds(SegmentKind::line) || holds(SegmentKind::arc);
}

void trim(const Vertices& vertices, Segment& segment, bool at_tail) {
  constexpr int most_trims = 8;
  constexpr double deviations = 2, least_offset = 1e-3;
  const Index fewest = std::max<Index>(2 * segment.count() / 3, segment.kind == SegmentKind::arc ? 4 : 2);
  Index& end = at_tail ? segment.last : segment.first;
  for (int round = 0; round < most_trims; ++round) {
    const double most = std::max(deviations * measure_residuals(vertices, segment).rms, least_offset);
    const Index before = end;
    while (segment.count() > fewest && segment.circle.offset(vertices.point(end)).squared() > most * most) {
      segment.sums.add(vertices.point(end), -1);
      end += at_tail ? -1 : 1;
    }
    if (end == before) return;
    fit_circle(vertices, segment);
  }
}

Vec3 meeting_point(const Vertices& vertices, const Segment& first, const Segment& second) {
  constexpr int steps = 4;
  constexpr double least_squared_sine = 1e-6;
  Vec3 point = mix(vertices.point(first.last), vertices.point(second.first), 0.5);
  for (int step = 0; step < steps; ++step) {
    const Circle a = first.circle.moved(first.circle.foot(point)), b = second.circle.moved(second.circle.foot(point));
    const Vec3 gap = b.origin - a.origin;
    const double cosine = dot(a.tangent, b.tangent), squared_sine = 1 - cosine * cosine;
    if (squared_sine < least_squared_sine) return mix(a.origin, b.origin, 0.5);
    const double along_a = dot(gap, a.tangent - cosine * b.tangent) / squared_sine,
                 along_b = dot(gap, cosine * a.tangent - b.tangent) / squared_sine;
    point = mix(a.origin + along_a * a.tangent, b.origin + along_b * b.tangent, 0.5);
  }
  return point;
}

}  // namespace batten::engine::sketch
