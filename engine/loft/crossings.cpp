#include "engine/loft/crossings.hpp"

#include "engine/fit/certify/crossings.hpp"
#include "engine/loft/pose.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {
namespace {

struct BoxedArc {
  std::array<Vec3, 4> points;
  Box3 box;

  explicit BoxedArc(const std::array<Vec3, 4>& bezier_points) : points(bezier_points) {
    for (const Vec3 point : points) box.add(point);
  }
};

std::vector<BoxedArc> boxed_arcs(const Curve& curve) {
  const std::vector<double> points = to_bezier(curve).control_points;
  std::vector<BoxedArc> arcs;
  for (const double* at = points.data(); at + 12 <= points.data() + points.size(); at += 9)
    arcs.emplace_back(std::array{Vec3::at(at), Vec3::at(at + 3), Vec3::at(at + 6), Vec3::at(at + 9)});
  return arcs;
}

bool arcs_touch(const BoxedArc& first, const BoxedArc& second, double margin) {
  if (!boxes_meet(first.box, second.box, margin)) return false;
  const bool first_is_larger = first.box.diagonal() > second.box.diagonal();
  const BoxedArc &large = first_is_larger ? first : second, &small = first_is_larger ? second : first;
  if (large.box.diagonal() <= margin) return true;
  std::array<Vec3, 4> before, after = large.points;
  subdivide(before.data(), after.data(), 4, [](Vec3 a, Vec3 b) { return 0.5 * (a + b); });
  return arcs_touch(BoxedArc(before), small, margin) || arcs_touch(BoxedArc(after), small, margin);
}

}  // namespace

std::vector<std::size_t> crossing_cubics(const std::vector<SpanCubic>& curve, bool closed, double margin) {
  std::vector<RationalCubic> arcs(curve.size());
  for (std::size_t span = 0; span < curve.size(); ++span) {
    std::array<Vec3, 4> points = curve[span].bezier_points();
    if (closed || span + 1 < curve.size()) points[3] = curve[(span + 1) % curve.size()].powers[0];
    for (int k = 0; k < 4; ++k) Vec3{points[k].x, points[k].y, 1}.store(arcs[span][k]);
  }
  return fit::crossing_arcs(arcs, closed, margin);
}

bool polyline_crosses_itself(std::span<const Vec3> points, bool closed, double margin) {
  std::vector<SpanCubic> lines(points.size() - 1);
  for (std::size_t i = 0; i < lines.size(); ++i) lines[i] = {{points[i], points[i + 1] - points[i]}};
  return !crossing_cubics(lines, closed, margin).empty();
}

std::optional<Vec3> crossing_between_sections(const Surface& surface) {
  const std::vector<double> breaks = breakpoints(surface, Direction::v);
  const std::vector<double> params = subdivided(breaks, std::max(4, 256 / static_cast<int>(breaks.size())));
  for (std::size_t k = 1; k + 1 < params.size(); ++k) {
    const std::vector<BoxedArc> arcs = boxed_arcs(iso_curve(surface, Direction::v, params[k]));
    const Vec3 start = arcs[0].points[0];
    Vec3 area;
    for (const BoxedArc& arc : arcs) {
      for (int i = 0; i < 3; ++i) area += cross(arc.points[i] - start, arc.points[i + 1] - start);
    }
    if (!(norm(area) > 0)) continue;
    const slice::Frame frame = frame_round(unit(area));
    std::vector<RationalCubic> flat(arcs.size());
    Box3 box;
    for (std::size_t span = 0; span < arcs.size(); ++span) {
      for (int i = 0; i < 4; ++i) {
        const Vec3 local = frame.to_local(arcs[span].points[i] - start);
        box.add(local);
        Vec3{local.x, local.y, 1}.store(flat[span][i]);
      }
    }
    if (box.high.z - box.low.z > 1e-6 * box.diagonal()) continue;
    const bool is_ring = norm(arcs.back().points[3] - start) < 1e-12 * box.diagonal();
    if (is_ring) std::copy_n(flat[0][0], 2, flat.back()[3]);
    if (const auto spans = fit::crossing_arcs(flat, is_ring, 1e-14); !spans.empty()) return arcs[spans[0]].box.centre();
  }
  return std::nullopt;
}

bool curves_touch(const Curve& first, const Curve& second, double margin) {
  if (!boxes_meet(box_of(first.control_points), box_of(second.control_points), margin)) return false;
  const std::vector<BoxedArc> others = boxed_arcs(second);
  for (const BoxedArc& arc : boxed_arcs(first)) {
    if (std::ranges::any_of(others, [&](const BoxedArc& other) { return arcs_touch(arc, other, margin); })) return true;
  }
  return false;
}

}  // namespace batten::engine::loft
