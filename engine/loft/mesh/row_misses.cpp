#include "engine/loft/mesh/row_misses.hpp"

namespace batten::engine::loft {
namespace {

/// Below this, an estimate is not worth improving.
constexpr double harmless_error = 0.85;

/// The energy of an offset is `sliding` times its square, and more for its parts along two directions.
struct Stiffness {
  double sliding;
  double normal;
  double in_plane;
  Vec3 outward;  ///< The normal of the section.

  explicit Stiffness(const Miss& miss) {
    const auto stiffness = [](double allowance) { return 1 / (allowance * allowance); };
    sliding = stiffness(miss.allowance.slide);
    normal = std::max(stiffness(miss.allowance.normal) - sliding, 0.0);
    in_plane = std::max(stiffness(miss.allowance.in_plane) - sliding, 0.0);
    if (in_plane == 0) return;
    outward = unit({miss.along.y, -miss.along.x, 0});
  }

  Vec3 force(const Miss& miss) const {
    return sliding * miss.offset + normal * dot(miss.normal, miss.offset) * miss.normal +
           in_plane * dot(outward, miss.offset) * outward;
  }
};

/// The distance of a point from a row as seen along z, downhill from one of its lines.
double distance_from_row(const Row& row, std::size_t line, Vec3 point, bool closed) {
  const std::size_t count = row.points.size() - 1;
  point.z = row.points[0].z;
  const auto from_line = [&](std::size_t i) { return distance_to_segment(point, row.points[i], row.points[i + 1]); };
  line = std::min(line, count - 1);
  double least = from_line(line);
  for (const std::size_t step : {std::size_t{1}, count - 1}) {
    for (std::size_t next = (line + step) % count; closed || next + 1 == line || next == line + 1;
         next = (line + step) % count) {
      const double distance = from_line(next);
      if (!(distance < least)) break;
      least = distance, line = next;
    }
  }
  return least;
}

}  // namespace

Spring spring_of(const Miss& miss, double weight) {
  const Stiffness stiffness(miss);
  const Vec3 normal = stiffness.normal * miss.normal, outward = stiffness.in_plane * stiffness.outward,
             force = stiffness.force(miss);
  return {weight * (stiffness.sliding + normal.x * miss.normal.x + outward.x * stiffness.outward.x),
          weight * (normal.x * miss.normal.y + outward.x * stiffness.outward.y),
          weight * (stiffness.sliding + normal.y * miss.normal.y + outward.y * stiffness.outward.y), weight * force.x,
          weight * force.y};
}

void RowMisses::measure(const Row& row, const TubeNet& net) {
  const SharedKnots& knots = net.along();
  const SharedKnots::Place v = net.across().locate(row.v, 0);
  curve_ = net.curve(v.span, net.across().basis(v));
  const std::vector<SpanCubic> slopes = net.curve(v.span, net.across().slopes(v));
  misses_.clear();
  const auto add = [&](SharedKnots::Place at, Vec3 point, Allowance allowance, std::size_t grip) {
    const Vec3 along = curve_[at.span].slope(at.share), across = slopes[at.span].at(at.share);
    Miss& miss = misses_.emplace_back(Miss{at, point, point - curve_[at.span].at(at.share), along, across,
                                           unit(cross(along, across)), allowance, grip, 0});
    miss.error = std::copysign(std::sqrt(dot(Stiffness(miss).force(miss), miss.offset)), dot(miss.normal, miss.offset));
  };
  const std::size_t last = row.points.size() - 1;
  SharedKnots::Place place{};
  for (std::size_t i = 0; i < (knots.closed() ? last : last + 1); ++i) {
    place = knots.locate(row.params[i], place.span);
    add(place, row.points[i], row.allowances[i], 2 * i);
    if (i == last) break;
    const Allowance allowance = stricter(row.allowances[i], row.allowances[i + 1]);
    double done = 0;
    knots.for_each_part(row.params[i], row.params[i + 1], place.span, [&](std::size_t span, double from, double to) {
      for (const double share : {1.0 / 6, 0.5, 5.0 / 6}) {
        if (share <= from || share > to) continue;
        const double part = (done + (share - from) * knots.width(span)) / (row.params[i + 1] - row.params[i]);
        add({span, share}, mix(row.points[i], row.points[i + 1], part), allowance, 2 * i + 1);
      }
      done += (to - from) * knots.width(span);
    });
  }
}

double RowMisses::true_error(const Miss& miss, const Row& row, const TubeNet& net, const MeshDistance& mesh) const {
  const SharedKnots& knots = net.along();
  const double estimate = std::abs(miss.error), allowance = miss.allowance.normal;
  const Vec3 reached = miss.point - miss.offset;
  double u = knots.param(miss.place);
  double error = 0.7;
  if (std::isfinite(miss.allowance.in_plane)) {
    SharedKnots::Place place = miss.place;
    const double missed = move_to_foot(knots, curve_, {miss.point.x, miss.point.y, reached.z}, 3, u, place);
    error = std::max({error, missed / miss.allowance.in_plane,
                      distance_from_row(row, miss.grip / 2, reached, knots.closed()) / miss.allowance.in_plane});
    if (error >= estimate) return estimate;
  }
  error = std::max(error, mesh.distance(reached, std::min(estimate, 3.0) * allowance, error * allowance) / allowance);
  if (error >= estimate) return estimate;
  return std::clamp(norm(miss.point - net.foot(miss.point, u, row.v).point) / allowance, error, estimate);
}

void RowMisses::review(Row& row, const TubeNet& net, const MeshDistance& mesh) {
  for (std::size_t first = 0, end = 0; first < misses_.size(); first = end) {
    double estimate = 0, truth = 0;
    for (; end < misses_.size() && misses_[end].grip == misses_[first].grip; ++end) {
      Miss& miss = misses_[end];
      estimate = std::max(estimate, std::abs(miss.error));
      if (std::abs(miss.error) > harmless_error)
        miss.error = std::copysign(true_error(miss, row, net, mesh), miss.error);
      truth = std::max(truth, std::abs(miss.error));
    }
    row.grips[misses_[first].grip].relevance = estimate > harmless_error ? truth / estimate : 1;
  }
}

}  // namespace batten::engine::loft
