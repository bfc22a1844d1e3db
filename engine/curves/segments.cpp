#include "engine/curves/segments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <numbers>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/box.hpp"

namespace batten {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;

std::array<double, 3> to_array(Vec3 point) { return {point.x, point.y, point.z}; }

class SegmentGauge {
 public:
  explicit SegmentGauge(const Curve& curve)
      : curve_(curve), evaluator_(curve, 0), box_(curve.control_points, curve.dim) {
    rounding_ = 1e-12 * box_.diagonal() + 256 * double_epsilon * box_.magnitude();
    unit_ = std::max(box_.half_diagonal(), 1e-300);
  }

  /// False if the segment is not what its kind says.
  bool measure(SketchSegment& segment) {
    const Vec3 start = at(segment.params.start), end = at(segment.params.end, Side::left);
    segment.start = to_array(start);
    segment.end = to_array(end);
    if (segment.kind == SegmentKind::spline) return true;
    const std::vector<Vec3> points = trace(segment.params, start);
    const double allowed = rounding_ / unit_;
    const bool is_straight = std::ranges::all_of(
        points, [&](Vec3 point) { return distance_to_segment(point, {}, points.back()) <= allowed; });
    if (!is_straight) return segment.kind == SegmentKind::arc && measure_arc(segment, start, points);
    segment.kind = SegmentKind::line;
    return true;
  }

 private:
  Vec3 at(double t, Side side = Side::right) {
    const double* point = evaluator_.at(t, side);
    // Weights would round a coordinate that is the same all along.
    const auto coordinate = [&](int d) { return box_.width(d) == 0 ? box_.low[d] : point[d]; };
    return {coordinate(0), coordinate(1), coordinate(2)};
  }

  /// Enough points of each span to settle its shape, from `origin` and in units of the curve's size.
  std::vector<Vec3> trace(Interval range, Vec3 origin) {
    const int steps = 2 * curve_.degree + 1;
    std::vector<Vec3> points{{}};
    const auto add_span = [&](double from, double to) {
      for (int k = 1; k <= steps && from < to; ++k)
        points.push_back((1 / unit_) * (at(std::lerp(from, to, double(k) / steps), Side::left) - origin));
    };
    double from = range.start;
    for (const double knot : knots_inside(curve_, range)) add_span(std::exchange(from, knot), knot);
    add_span(from, range.end);
    return points;
  }

  bool measure_arc(SketchSegment& arc, Vec3 origin, const std::vector<Vec3>& points) const {
    const bool is_wide = norm(points.back()) < norm(points[points.size() / 2]);
    const Vec3 a = points[points.size() / (is_wide ? 3 : 2)],
               b = is_wide ? points[2 * points.size() / 3] : points.back();
    // The part of `a` across the chord comes first, so that the normal of a shallow arc is square to its chord.
    const Vec3 area = cross(a - dot(a, b) / dot(b, b) * b, b), normal = unit(area);
    const Vec3 centre = (0.5 / dot(area, area)) * cross(dot(a, a) * b - dot(b, b) * a, area);
    const double radius = norm(centre), allowed = 8 * rounding_ / unit_ + 1e-10;
    double sweep = 0;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Vec3 point = points[i];
      const double step = std::atan2(dot(cross(points[i - 1] - centre, point - points[i - 1]), normal),
                                     dot(points[i - 1] - centre, point - centre));
      if (!(step > 0 && std::abs(dot(point, point - 2 * centre)) <= 2 * radius * allowed &&
            std::abs(dot(point, normal)) <= allowed))
        return false;
      sweep += step;
    }
    arc.centre = to_array(origin + unit_ * centre);
    arc.normal = to_array(normal + Vec3{});  // Adding 0 turns -0 into 0.
    arc.radius = unit_ * radius;
    arc.sweep = sweep > whole_turn / 2 && norm(points.back()) <= allowed ? whole_turn : sweep;
    return sweep < whole_turn + 1e-6;
  }

  const Curve& curve_;
  Evaluator evaluator_;
  BoxN box_;
  double rounding_;
  double unit_;
};

}  // namespace

std::vector<SketchSegment> measure_segments(const Curve& curve, std::span<const SegmentKind> kinds,
                                            std::span<const double> params) {
  const auto require = [](bool holds, const std::string& reason) {
    if (!holds) throw Failure(Status::invalid_curve, reason);
  };
  if (kinds.empty()) return {};
  const Interval whole = domain(curve);
  require(curve.dim == 2 || curve.dim == 3, "it has segments, but is not in 2 or 3 dimensions");
  require(params.front() == whole.start && params.back() == whole.end, "its segments do not cover it");
  std::vector<SketchSegment> segments;
  SegmentGauge gauge(curve);
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    SketchSegment segment{kinds[k], {params[2 * k], params[2 * k + 1]}};
    require(segment.params.start < segment.params.end && segment.params.end <= whole.end &&
                (k == 0 || params[2 * k - 1] == segment.params.start),
            "its segments do not follow each other");
    if (!gauge.measure(segment)) require(false, fmt::format("its segment {} is no {}", k, to_string(kinds[k])));
    segments.push_back(segment);
  }
  return segments;
}

std::vector<SketchSegment> measure_segments(const CurveBatch& curves, std::size_t index, const Curve& curve) {
  const std::size_t count = segment_count(curves, index), first = count > 0 ? curves.segment_offsets[index] : 0;
  return measure_segments(curve, std::span(curves.segment_kinds).subspan(first, count),
                          std::span(curves.segment_params).subspan(2 * first, 2 * count));
}

std::vector<SketchSegment> segments(const CurveBatch& curves, std::size_t index) {
  if (index >= curves.size()) throw Error(fmt::format("there is no curve {} among {}", index, curves.size()));
  const std::vector<std::size_t>& offsets = curves.segment_offsets;
  if (offsets.empty()) return {};
  if (offsets.size() != curves.size() + 1 || offsets[index] > offsets[index + 1] ||
      offsets[index + 1] > curves.segment_kinds.size() ||
      curves.segment_params.size() != 2 * curves.segment_kinds.size())
    throw Error("the arrays of the segments disagree in size");
  if (segment_count(curves, index) == 0) return {};
  return measure_segments(curves, index, valid_curve(curves, index));
}

SegmentArrays segment_arrays(const CurveBatch& curves) {
  check_layout(curves);
  const std::size_t count = curves.segment_kinds.size(), dim = curves.dim;
  const auto column = [&](std::size_t width) { return std::vector<double>(count * width, NAN); };
  SegmentArrays arrays{column(2 * dim), column(dim), column(3), column(1), column(1)};
  for (std::size_t i = 0; i < curves.size() && count > 0; ++i) {
    std::vector<SketchSegment> own;
    try {
      own = segments(curves, i);
    } catch (const Failure&) {
      continue;
    }
    for (std::size_t k = curves.segment_offsets[i]; const SketchSegment& segment : own) {
      std::copy_n(segment.start.begin(), dim, &arrays.ends[2 * k * dim]);
      std::copy_n(segment.end.begin(), dim, &arrays.ends[(2 * k + 1) * dim]);
      if (segment.kind == SegmentKind::arc) {
        std::copy_n(segment.centre.begin(), dim, &arrays.centres[k * dim]);
        std::ranges::copy(segment.normal, &arrays.normals[3 * k]);
        arrays.radii[k] = segment.radius;
        arrays.sweeps[k] = segment.sweep;
      }
      ++k;
    }
  }
  return arrays;
}

Curve segment_curve(const Curve& curve, const SketchSegment& segment) {
  const Interval range = segment.params, whole = domain(curve);
  if (range.start == whole.start && range.end == whole.end) return curve;
  const auto knots = curve.knots.begin();
  const auto first = std::ranges::upper_bound(curve.knots, range.start) - knots - curve.degree - 1,
             end = std::ranges::lower_bound(curve.knots, range.end) - knots;
  Curve window{curve.degree,
               curve.dim,
               {knots + first, knots + end + curve.degree + 1},
               {curve.control_points.begin() + first * curve.dim, curve.control_points.begin() + end * curve.dim}};
  if (!curve.weights.empty()) window.weights.assign(curve.weights.begin() + first, curve.weights.begin() + end);
  Curve part = batten::segment(window, range);
  if (std::ranges::all_of(part.weights, [](double weight) { return std::abs(weight - 1) <= 4 * double_epsilon; }))
    part.weights.clear();
  return part;
}

Vec3 point_on_arc(const SketchSegment& arc, double angle) {
  const Vec3 start = to_vec3(arc.start), inward = to_vec3(arc.centre) - start;
  return start + 2 * std::pow(std::sin(angle / 2), 2) * inward + std::sin(angle) * cross(inward, to_vec3(arc.normal));
}

bool is_whole_circle(const SketchSegment& segment) { return segment.sweep == whole_turn; }

const char* to_string(SegmentKind kind) {
  return kind == SegmentKind::line ? "line" : kind == SegmentKind::arc ? "arc" : "spline";
}

}  // namespace batten
