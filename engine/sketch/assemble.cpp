#include "engine/sketch/assemble.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#include "batten/toolkit.hpp"
#include "engine/fit/certify/crossings.hpp"

namespace batten::engine::sketch {
namespace {

struct Control {
  Vec3 point;
  double weight = 1;
};

/// Calls `visit` with the control points of each Bezier span of a line or arc, in a degree that can hold it. A span
/// turns by at most a right angle.
template <class Visit>
void for_each_span(const Segment& segment, int degree, const Visit& visit) {
  const Circle& circle = segment.circle;
  const double turn = segment.length() * circle.curvature;
  const int spans = std::max(int(std::ceil(turn / (full_turn / 4) - 1e-9)), 1);
  const double step = segment.length() / spans, half = turn / (2 * spans), weight = std::cos(half);
  Vec3 start = segment.head.point;
  for (int span = 1; span <= spans; ++span) {
    const Vec3 end = span == spans ? segment.tail.point : circle.at(segment.head.param + span * step);
    Vec3 apex = mix(start, end, 0.5);
    if (circle.curvature > 0) apex += std::tan(half) / 2 * cross(end - start, circle.binormal());
    const double share = 2 * weight / (1 + 2 * weight), raised = (1 + 2 * weight) / 3;
    const Control linear[] = {{start}, {end}}, quadratic[] = {{start}, {apex, weight}, {end}},
                  cubic[] = {{start}, {mix(start, apex, share), raised}, {mix(end, apex, share), raised}, {end}};
    visit(std::span(degree == 1 ? linear : degree == 2 ? quadratic : cubic, degree + 1), double(span) / spans);
    start = end;
  }
}

double length_of(const Segment& segment) {
  if (!segment.is_spline()) return segment.length();
  double length = 0;
  const std::vector<double>& points = segment.spline.control_points;
  for (std::size_t i = 3; i < points.size(); i += 3) length += norm(Vec3::at(&points[i]) - Vec3::at(&points[i - 3]));
  return length;
}

class CurveBuilder {
 public:
  CurveBuilder(const Vertices& vertices, int degree)
      : vertices_(vertices), curve_{degree, vertices.polyline().samples.dim, {0}} {
    curve_.closed = vertices.closed;
  }

  void add(const Segment& segment, double from, double to) {
    const auto param = [&](double share) { return share == 1 ? to : from + share * (to - from); };
    if (curve_.weights.empty()) {
      add_point({segment.head.point});
      put_on_sample(segment.head, segment.first);
      curve_.knots.insert(curve_.knots.end(), curve_.degree, from);
    }
    if (segment.is_spline()) {
      const Curve& spline = segment.spline;
      for (std::size_t i = 1; i + 1 < spline.size(); ++i) add_point({Vec3::at(&spline.control_points[3 * i])});
      add_point({segment.tail.point});
      for (std::size_t i = 4; i + 1 < spline.knots.size(); ++i) curve_.knots.push_back(param(spline.knots[i]));
    } else {
      for_each_span(segment, curve_.degree, [&](std::span<const Control> controls, double share) {
        for (const Control& control : controls.subspan(1)) add_point(control);
        curve_.knots.insert(curve_.knots.end(), curve_.degree, param(share));
      });
    }
    put_on_sample(segment.tail, segment.last);
  }

  Curve finish() && {
    curve_.knots.push_back(1);
    if (curve_.closed) std::copy_n(curve_.control_points.begin(), curve_.dim, curve_.control_points.end() - curve_.dim);
    if (std::ranges::count(curve_.weights, 1.0) == std::ssize(curve_.weights)) curve_.weights.clear();
    return std::move(curve_);
  }

  /// For a spline that is the whole of a closed curve.
  Curve periodic(const Curve& spline) && {
    for (std::size_t i = 0; i < spline.size(); ++i) add_point({Vec3::at(&spline.control_points[3 * i])});
    curve_.knots = spline.knots;
    curve_.weights.clear();
    return std::move(curve_);
  }

 private:
  void add_point(Control control) {
    curve_.control_points.resize(curve_.control_points.size() + curve_.dim);
    vertices_.to_user(control.point, &curve_.control_points.end()[-curve_.dim]);
    curve_.weights.push_back(control.weight);
  }

  /// Takes the rounding out of the last point, if it is a sample.
  void put_on_sample(const SegmentEnd& end, Index vertex) {
    if (end.point != vertices_.point(vertex) || !vertices_.is_on_sample(vertex)) return;
    std::copy_n(vertices_.polyline().samples.point(vertices_[vertex].sample), curve_.dim,
                curve_.control_points.end() - curve_.dim);
  }

  const Vertices& vertices_;
  Curve curve_;
};

}  // namespace

std::vector<std::size_t> crossing_segments(const Chain& chain, const fit::Plane& plane) {
  const Vertices& vertices = *chain.vertices;
  std::vector<RationalCubic> arcs;
  std::vector<std::size_t> owners;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const auto add = [&](std::span<const Control> controls, double /*share*/) {
      RationalCubic& arc = arcs.emplace_back();
      for (int i = 0; i < 4; ++i) {
        double point[3];
        vertices.to_frame(controls[i].point).store(point);
        std::ranges::copy(plane.project(point, 1), arc[i]);
        arc[i][2] = controls[i].weight;
      }
      owners.push_back(k);
    };
    if (!chain.segments[k].is_spline()) {
      for_each_span(chain.segments[k], 3, add);
      continue;
    }
    const Curve bezier = to_bezier(chain.segments[k].spline);
    for (std::size_t i = 0; i + 3 < bezier.size(); i += 3) {
      const double* const p = &bezier.control_points[3 * i];
      add(std::array<Control, 4>{{{Vec3::at(p)}, {Vec3::at(p + 3)}, {Vec3::at(p + 6)}, {Vec3::at(p + 9)}}}, 0);
    }
  }
  const fit::Polyline& polyline = vertices.polyline();
  std::vector<std::size_t> found =
      fit::crossing_arcs(arcs, fit::is_ring(polyline.samples),
                         16 * double_epsilon * polyline.frame.half_diagonal + 2 * polyline.frame.rounding);
  for (std::size_t& arc : found) arc = owners[arc];
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

Sketch assemble(const Chain& chain) {
  // No segment gets less of the parameter than this share, so that its knots stay apart.
  constexpr double least_share = 1e-9;
  const Vertices& vertices = *chain.vertices;
  Sketch sketch{.is_circle = chain.is_circle()};
  std::vector<double> ends;
  double miss = 0, stray = 0;
  for (const Segment& segment : chain.segments) {
    sketch.kinds.push_back(segment.kind == SegmentKind::arc && segment.circle.curvature == 0 ? SegmentKind::line
                                                                                             : segment.kind);
    ends.push_back(length_of(segment));
    miss = std::max(miss, segment.miss);
    stray = std::max({stray, segment.stray, miss});
  }
  const double least = least_share * std::accumulate(ends.begin(), ends.end(), 0.0) + 1e-300;
  double total = 0;
  for (double& end : ends) end = total += std::max(end, least);

  CurveBuilder builder(vertices, 1 + int(std::ranges::max(sketch.kinds)));
  const bool is_periodic = vertices.closed && chain.segments[0].spline.closed;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    sketch.params.insert(sketch.params.end(), {k > 0 ? ends[k - 1] / total : 0, ends[k] / total});
    if (!is_periodic) builder.add(chain.segments[k], sketch.params[2 * k], sketch.params[2 * k + 1]);
  }
  sketch.curve = is_periodic ? std::move(builder).periodic(chain.segments[0].spline) : std::move(builder).finish();
  const double tol = vertices.polyline().frame.unit;
  sketch.max_error = std::min(vertices.to_user(vertices.is_polyline ? stray : miss), tol);
  sketch.max_bulge = vertices.is_polyline ? sketch.max_error : vertices.to_user(stray);
  return sketch;
}

}  // namespace batten::engine::sketch
