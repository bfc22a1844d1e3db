#include "engine/fit/split/join.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/split/end_conditions.hpp"
#include "engine/fit/split/sample_params.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// The scale is rounded up, so that the last parameter becomes exactly 1.
Domain unit_domain(double start, double end) { return {start, (1 + 0x1p-51) / (end - start), 1}; }

/// The full knot vector, in the search's parameters.
std::vector<double> join_knots(std::span<const Segment> segments, int degree) {
  std::size_t count = degree + 1;
  for (const Segment& segment : segments) count += segment.spans() + degree;
  std::vector<double> knots(count);
  auto next = std::fill_n(knots.begin(), degree + 1, segments[0].rows[0].param);
  for (const Segment& segment : segments) {
    next = std::ranges::copy(segment.inner_knots, next).out;
    const int multiplicity = &segment == &segments.back() ? degree + 1 : segment.tail.smooth ? 1 : degree;
    next = std::fill_n(next, multiplicity, segment.rows.back().param);
  }
  knots.erase(next, knots.end());
  return knots;
}

/// Makes the outer knots repeat the spacing of the other end.
void wrap_knots(std::vector<double>& knots, std::size_t degree) {
  const std::size_t end = knots.size() - 1 - degree;
  for (std::size_t k = 1; k <= degree; ++k) {
    knots[degree - k] = knots[degree] - (knots[end] - knots[end - k]);
    knots[end + k] = knots[end] + (knots[degree + k] - knots[degree]);
  }
}

class ControlWriter {
 public:
  ControlWriter(const Polyline& polyline, Curve& curve) : polyline_(polyline), curve_(curve) {
    for (int d = 0; d < polyline.frame.axis_count; ++d) {
      sources_[polyline.frame.axes[d]] = d;
      units_[polyline.frame.axes[d]] = polyline.frame.unit;
    }
  }

  /// Sets `count` control points from `first` on, from points in local coordinates.
  void set(std::size_t first, std::size_t count, const double* points) {
    const Frame& frame = polyline_.frame;
    const std::size_t dim = curve_.dim, local_dim = frame.dim;
    for (std::size_t d = 0; d < dim; ++d) {
      const double origin = frame.origin[d], unit = units_[d];
      const double* const source = points + sources_[d];
      double* const target = curve_.control_points.data() + first * dim + d;
      for (std::size_t k = 0; k < count; ++k) target[k * dim] = origin + source[k * local_dim] * unit;
    }
    for (std::size_t k = 0; frame.has_radius && k < count; ++k)
      curve_.radii[first + k] = std::max(points[(k + 1) * local_dim - 1], 0.0) * frame.unit;
  }

  void set_on_vertex(std::size_t index, std::size_t vertex) {
    const std::size_t sample = polyline_.sample_of(vertex);
    std::copy_n(polyline_.samples.point(sample), curve_.dim, &curve_.control_points[index * curve_.dim]);
    if (polyline_.frame.has_radius) curve_.radii[index] = polyline_.samples.radii[sample];
  }

  /// Sets the `degree` control points from `first` on, which all have the junction among their knots.
  void set_at_junction(std::size_t first, const EndCondition& condition) {
    const int degree = curve_.degree;
    const double* const junction = &curve_.knots[first + degree];
    for (int j = 0; j < degree; ++j) {
      VecN point{};
      junction_point(condition, junction, j, polyline_.frame.dim, point.data());
      set(first + j, 1, point.data());
    }
  }

  void repeat_start() {
    const int degree = curve_.degree;
    std::copy_n(curve_.control_points.begin(), degree * curve_.dim, curve_.control_points.end() - degree * curve_.dim);
    if (polyline_.frame.has_radius) std::copy_n(curve_.radii.begin(), degree, curve_.radii.end() - degree);
  }

 private:
  const Polyline& polyline_;
  Curve& curve_;
  /// For each axis of the user, the axis of the search and its unit; 0 and 0 where the curve never moves.
  std::array<int, max_dimensions> sources_{};
  VecN units_{};
};

void join_control_points(const Polyline& polyline, std::span<const Segment> segments, Curve& curve) {
  const std::size_t degree = polyline.degree, count = curve.knots.size() - degree - 1;
  curve.control_points.resize(count * curve.dim);
  if (polyline.frame.has_radius) curve.radii.resize(count);
  ControlWriter writer(polyline, curve);
  std::size_t first = 0;
  for (const Segment& segment : segments) {
    const std::size_t size = segment.spans() + degree;
    const std::size_t from = segment.head.smooth ? degree : 1, to = size - (segment.tail.smooth ? degree : 1);
    if (from < to) writer.set(first + from, to - from, &segment.control_points[from * polyline.frame.dim]);
    if (segment.head.smooth) {
      writer.set_at_junction(first, segment.head);
    } else {
      writer.set_on_vertex(first, segment.rows[0].vertex);
    }
    first += to;
  }
  if (segments.back().tail.smooth) {
    writer.repeat_start();
  } else {
    writer.set_on_vertex(first, polyline.last());
  }
}

}  // namespace

FittedCurve join_segments(const Polyline& polyline, std::span<const Segment> segments) {
  const double start = segments[0].rows[0].param, end = segments.back().rows.back().param;
  const Domain domain =
      polyline.against == Against::params ? Domain{0, polyline.param_unit, HUGE_VAL} : unit_domain(start, end);
  const bool periodic = segments[0].head.smooth;
  Curve curve{.degree = polyline.degree, .dim = polyline.samples.dim, .closed = polyline.samples.closed};
  curve.knots = join_knots(segments, polyline.degree);
  if (periodic) wrap_knots(curve.knots, polyline.degree);
  join_control_points(polyline, segments, curve);
  for (double& knot : curve.knots) knot = domain(knot);
  if (periodic) wrap_knots(curve.knots, polyline.degree);
  return {std::move(curve), sample_params(polyline, segments, domain)};
}

}  // namespace batten::engine::fit
