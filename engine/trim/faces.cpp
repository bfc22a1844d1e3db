#include "engine/trim/faces.hpp"

#include <algorithm>
#include <optional>

#include "batten/surface_toolkit.hpp"
#include "engine/curves/cubics.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/trim/region.hpp"

namespace batten {
namespace {

/// The exact image of a line along u or v, with the line's parameters.
std::optional<Curve> iso_edge(const Surface& surface, const Curve& line) {
  const std::vector<double>& ends = line.control_points;
  if (line.size() != 2 || !line.weights.empty() || (ends[0] == ends[2]) == (ends[1] == ends[3])) return std::nullopt;
  const int moving = ends[0] == ends[2] ? 1 : 0;
  const Direction fixed = moving == 1 ? Direction::u : Direction::v;
  const Interval across = domain(surface, fixed);
  const Curve whole = iso_curve(surface, fixed, std::clamp(ends[1 - moving], across.start, across.end));
  const Interval limits = domain(whole);
  const Interval range{std::max(limits.start, std::min(ends[moving], ends[2 + moving])),
                       std::min(limits.end, std::max(ends[moving], ends[2 + moving]))};
  if (!(range.start < range.end)) return std::nullopt;
  Curve edge = segment(whole, range);
  if (ends[moving] > ends[2 + moving]) edge = reverse(edge);
  const Interval from = domain(edge);
  const Interval to = domain(line);
  const double scale = (to.end - to.start) / (from.end - from.start);
  for (double& t : edge.knots) t = t == from.end ? to.end : std::min(to.end, to.start + (t - from.start) * scale);
  return edge;
}

Curve edge_in_space(const Surface& surface, const Curve& in_plane, double tol) {
  if (auto exact = iso_edge(surface, in_plane)) return *exact;
  const auto path = [&](double t, Side side) {
    const std::vector<double> uv = evaluate(in_plane, t, 1, side);
    SurfaceValues at = evaluate(surface, std::span(uv).first(2), {.derivatives = 1});
    for (int c = 0; c < 3; ++c) at.points.push_back(at.du[c] * uv[2] + at.dv[c] * uv[3]);
    return std::move(at.points);
  };
  return follow_with_cubics(path, breakpoints(in_plane), tol);
}

bool stays_at_start(const Curve& curve, double tol) {
  const double* points = curve.control_points.data();
  for (std::size_t i = 1; i < curve.size(); ++i) {
    if (distance(points, points + 3 * i, 3) > tol) return false;
  }
  return true;
}

FaceLoop face_loop(const Surface& surface, const TrimLoop& loop, double tol) {
  FaceLoop edges;
  for (const Curve& curve : loop) {
    const std::vector<double> corners = repeated_knots(curve, curve.degree);
    for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
      FaceEdge& edge = edges.emplace_back();
      edge.in_plane = segment(curve, {corners[i], corners[i + 1]});
      edge.in_space = edge_in_space(surface, edge.in_plane, tol);
      edge.collapsed = stays_at_start(edge.in_space, tol);
    }
  }
  return edges;
}

}  // namespace

std::vector<FaceLoops> bounded_faces(const Surface& surface, double tol) {
  std::vector<FaceLoops> faces;
  for (const TrimFace& face : trim_faces(surface)) {
    FaceLoops& loops = faces.emplace_back();
    loops.push_back(face_loop(surface, face.outer, tol));
    for (const TrimLoop& hole : face.holes) loops.push_back(face_loop(surface, hole, tol));
  }
  return faces;
}

}  // namespace batten
