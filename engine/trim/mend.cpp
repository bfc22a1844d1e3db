#include "engine/trim/mend.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "batten/surface_toolkit.hpp"
#include "batten/trim.hpp"

namespace batten {
namespace {

using PlaneRanges = std::array<Interval, 2>;

constexpr double widest_gap = 1e-2;
constexpr double on_the_edge = 1e-6;

double width_of(const Interval& range) { return range.end - range.start; }

void snap_to_domain(Curve& piece, const PlaneRanges& ranges) {
  for (std::size_t i = 0; i < piece.control_points.size(); ++i) {
    const Interval& range = ranges[i % 2];
    double& value = piece.control_points[i];
    const double inside = std::min(value - range.start, range.end - value) / width_of(range);
    if (inside > -widest_gap && inside < on_the_edge)
      value = value - range.start < range.end - value ? range.start : range.end;
  }
}

void close_gaps(TrimLoop& loop, const PlaneRanges& ranges) {
  for (std::size_t i = 0; i < loop.size(); ++i) {
    double* end = &loop[i].control_points[2 * loop[i].size() - 2];
    double* start = loop[(i + 1) % loop.size()].control_points.data();
    for (int c = 0; c < 2; ++c) {
      if (std::abs(end[c] - start[c]) > widest_gap * width_of(ranges[c])) continue;
      const bool end_on_edge = end[c] == ranges[c].start || end[c] == ranges[c].end;
      end[c] = start[c] = end_on_edge ? end[c] : start[c];
    }
  }
}

bool follows_domain_edge(const Curve& piece, const PlaneRanges& ranges) {
  for (int c = 0; c < 2; ++c) {
    bool along = piece.control_points[c] == ranges[c].start || piece.control_points[c] == ranges[c].end;
    for (std::size_t i = 1; i < piece.size(); ++i)
      along = along && piece.control_points[2 * i + c] == piece.control_points[c];
    if (along) return true;
  }
  return false;
}

}  // namespace

bool mend_loops(Surface& surface) {
  surface = clamp(surface);
  const PlaneRanges ranges{domain(surface, Direction::u), domain(surface, Direction::v)};
  const auto natural = [&](const Curve& piece) { return follows_domain_edge(piece, ranges); };
  try {
    for (TrimLoop& loop : surface.trims) {
      for (Curve& piece : loop) snap_to_domain(piece = clamp(piece), ranges);
      close_gaps(loop, ranges);
    }
    if (surface.trims.size() == 1 && std::all_of(surface.trims[0].begin(), surface.trims[0].end(), natural))
      surface.trims.clear();
    const TrimRegion checked(surface);
    return true;
  } catch (const Error&) {
    surface.trims.clear();
    return false;
  }
}

}  // namespace batten
