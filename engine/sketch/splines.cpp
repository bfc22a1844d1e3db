#include "engine/sketch/splines.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/certify/certify.hpp"
#include "engine/fit/split/sample_params.hpp"
#include "engine/sketch/certify.hpp"
#include "engine/sketch/joints.hpp"
#include "engine/sketch/split.hpp"

namespace batten::engine::sketch {
namespace {

bool is_whole_ring(const Chain& chain) {
  return chain.vertices->closed && chain.size() == 1 && chain.segments[0].head.is_smooth;
}

/// The vertices of a spline, from its place on the polyline at the head to that at the tail.
std::vector<Vertex> stretch_of(const Chain& chain, const Segment& spline) {
  const Vertices& vertices = *chain.vertices;
  std::vector<Vertex> stretch;
  const Index last = is_whole_ring(chain) ? spline.last - 1 : spline.tail.chord + (spline.tail.is_shared ? 0 : 1);
  for (Index i = spline.head.chord; i <= last; ++i) stretch.push_back(vertices[i]);
  if (is_whole_ring(chain)) return stretch;
  stretch[0].point = place_of(vertices, spline.head);
  stretch.back().point = place_of(vertices, spline.tail);
  stretch[0].is_pinned = stretch.back().is_pinned = false;
  return stretch;
}

double least_allowed(std::span<const Vertex> stretch) {
  double least = 1;
  for (const Vertex& vertex : stretch) least = std::min({least, vertex.allowed_miss, vertex.allowed_stray});
  return least;
}

bool leaves_axes(const Curve& curve, const fit::Frame& frame) {
  const auto kept = std::span(frame.axes).first(frame.axis_count);
  for (std::size_t i = 0; i < curve.control_points.size(); ++i) {
    const int axis = int(i % 3);
    if (curve.control_points[i] != frame.origin[axis] && std::ranges::count(kept, axis) == 0) return true;
  }
  return false;
}

void append_vertices(std::span<const Vertex> stretch, SampleBatch& samples) {
  for (const Vertex& vertex : stretch) {
    samples.points.insert(samples.points.end(), {vertex.point.x, vertex.point.y, vertex.point.z});
    samples.pinned.push_back(vertex.is_pinned ? 1 : 0);
  }
  samples.offsets.push_back(samples.pinned.size());
}

}  // namespace

void request_spline(Chain& chain, std::size_t k, SplineRequests& requests) {
  const Vertices& vertices = *chain.vertices;
  Segment& spline = chain.segments[k];
  Vec3 tangents[2] = {{NAN, NAN, NAN}, {NAN, NAN, NAN}};
  for (const bool at_tail : {false, true}) {
    SegmentEnd& end = at_tail ? spline.tail : spline.head;
    const Segment* other = at_tail ? chain.after(k) : chain.before(k);
    if (other != nullptr && !other->is_spline()) {
      const SegmentEnd& given = at_tail ? other->head : other->tail;
      end.point = given.point;
      if (end.is_smooth) tangents[at_tail ? 1 : 0] = other->circle.moved(given.param).tangent;
    }
    locate_end(vertices, spline, at_tail);
  }
  std::vector<Vertex> stretch = stretch_of(chain, spline);
  if (!is_whole_ring(chain)) {
    stretch[0].point = spline.head.point;
    stretch.back().point = spline.tail.point;
  }
  SampleBatch& samples = requests.samples;
  const std::size_t start = samples.points.size();
  append_vertices(stretch, samples);
  samples.tangents.resize(samples.points.size(), NAN);
  tangents[0].store(&samples.tangents[start]);
  tangents[1].store(&samples.tangents.end()[-3]);
  samples.closed.push_back(is_whole_ring(chain) ? 1 : 0);
  samples.against.push_back(vertices.is_polyline ? Against::polyline : Against::samples);
  requests.tolerances.push_back(spline.tightening * least_allowed(stretch));
}

bool accept_spline(Chain& chain, std::size_t k, Curve curve, std::span<const double> params) {
  const Vertices& vertices = *chain.vertices;
  Segment& spline = chain.segments[k];
  std::vector<Vertex> stretch = stretch_of(chain, spline);
  const double tol = least_allowed(stretch);
  // A corner between two vertices stands in for its place on their chord, and uses up some of what that allows.
  double farthest_corner = 0;
  for (const bool at_tail : {false, true}) {
    const SegmentEnd& end = at_tail ? spline.tail : spline.head;
    Vertex &outer = at_tail ? stretch.back() : stretch[0], &chord = at_tail ? stretch.end()[-2] : stretch[0];
    const double apart = norm(end.point - outer.point);
    if (end.is_shared || apart <= tol) continue;
    const Segment* other = chain.size() == 1 ? &spline : at_tail ? chain.after(k) : chain.before(k);
    chord.allowed_stray = allowed_at_corner(vertices, spline, end, other).value_or(0) - apart;
    if (chord.allowed_stray < tol * (1 - 1e-12)) return false;
    outer.point = end.point;
    farthest_corner = std::max(farthest_corner, apart);
  }

  SampleBatch samples{.dim = 3, .closed = {is_whole_ring(chain)}};
  append_vertices(stretch, samples);
  const FitOptions options{.tol = tol, .against = vertices.is_polyline ? Against::polyline : Against::samples};
  fit::Polyline polyline;
  fit::make_polyline(polyline, fit::view_curve(samples, 0, options), options, 0);
  // The certificate sees only the axes along which the vertices move.
  if (polyline.frame.axis_count < (vertices.is_flat ? 2 : 3) && leaves_axes(curve, polyline.frame)) return false;
  for (std::size_t i = 0; i + (samples.closed[0] != 0 ? 0 : 1) < stretch.size(); ++i)
    polyline.bulges[0][i] = std::max(stretch[i].allowed_stray - tol, 0.0) / polyline.frame.unit;
  fit::FittedCurve fitted{std::move(curve), fit::padded_params(polyline, params)};
  const fit::Certificate certificate = fit::Certifier(polyline).certify(fitted, 0);
  if (!certificate.holds()) return false;
  spline.spline = std::move(fitted.curve);
  spline.miss = certificate.max_error;
  spline.stray = certificate.max_bulge + farthest_corner;
  return spline.is_proved = true;
}

std::vector<Segment> without_spline(Chain& chain, std::size_t k) {
  const Vertices& vertices = *chain.vertices;
  const Segment& spline = chain.segments[k];
  std::vector<Segment> parts = split_stretch(vertices, spline.first, spline.last);
  parts[0].head = spline.head;
  parts.back().tail = spline.tail;
  classify_joints(vertices, parts, false);
  return parts;
}

}  // namespace batten::engine::sketch
