#include "engine/trim/whole.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "batten/trim.hpp"
#include "engine/core/failure.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

/// The range of one parameter over the control points of the trimming loops, within the domain.
Interval trimmed_range(const Surface& surface, Direction direction) {
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (const TrimLoop& loop : surface.trims) {
    for (const Curve& curve : loop) {
      for (std::size_t i = direction == Direction::u ? 0 : 1; i < curve.control_points.size(); i += curve.dim)
        range = {std::min(range.start, curve.control_points[i]), std::max(range.end, curve.control_points[i])};
    }
  }
  // Files round the loops and the knots differently, and a sliver of a span would spoil the derivatives at the edge.
  const Interval whole = domain(surface, direction);
  for (double* end : {&range.start, &range.end}) {
    *end = std::clamp(*end, whole.start, whole.end);
    for (const double knot : breakpoints(surface, direction)) {
      if (std::abs(knot - *end) <= 1e-6 * (whole.end - whole.start)) *end = knot;
    }
  }
  return range;
}

}  // namespace

Surface whole_surface(const Surface& surface, const char* command) {
  Surface whole = surface;
  whole.trims.clear();
  if (surface.trims.empty()) return whole;
  const double kept = area(surface);
  const auto is_all_kept = [&] { return std::abs(area(whole) - kept) <= 1e-5 * kept; };
  if (is_all_kept()) return whole;
  for (const Direction direction : {Direction::u, Direction::v}) {
    const Interval range = trimmed_range(surface, direction);
    if (range.start < range.end) whole = with_lines(whole, direction, segment(lines_along(whole, direction), range));
  }
  if (is_all_kept()) return whole;
  throw Failure(Status::invalid_curve,
                fmt::format("it is trimmed, and has no whole edge: {} first, and then trim", command));
}

}  // namespace batten
