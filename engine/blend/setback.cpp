#include "engine/blend/setback.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/failure.hpp"
#include "engine/curves/arc_length.hpp"
#include "engine/curves/closest.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/minimise.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::blend {
namespace {

/// Curves meet if they come within this share of the setback of each other.
constexpr double meeting_share = 0.01;

struct Meeting {
  double on_first, on_second, distance;
};

/// The places where the first curve comes locally nearest to the second.
std::vector<Meeting> approaches(const Curve& first, const Curve& second, double reach) {
  constexpr int steps_per_span = 8, fewest_steps = 64;
  ClosestPointSearch search(second);
  const auto at = [&](double t) {
    const ClosestPoint nearest = search.find(evaluate(first, t));
    return Meeting{t, nearest.t, nearest.distance};
  };
  const std::vector<double> breaks = breakpoints(first);
  std::vector<Meeting> scan, found;
  for (const double t : subdivided(breaks, std::max(steps_per_span, fewest_steps / int(breaks.size() - 1))))
    scan.push_back(at(t));
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Meeting &before = scan[i - (i > 0 ? 1 : 0)], &after = scan[std::min(i + 1, scan.size() - 1)];
    if (scan[i].distance > std::min(before.distance, after.distance)) continue;
    const Meeting refined = at(
        minimise([&](double t) { return std::pow(at(t).distance, 2); }, before.on_first, after.on_first, 2, 1e-12).at);
    const Meeting& best = refined.distance < scan[i].distance - 1e-9 * reach ? refined : scan[i];
    if (best.distance <= reach) found.push_back(best);
  }
  return found;
}

double length_between(const Curve& curve, double from, double to) {
  return from < to ? length(segment(curve, {from, to})) : 0;
}

/// The lengths before and after a parameter.
std::pair<double, double> sides_of(const Curve& curve, double t) {
  return {length_between(curve, domain(curve).start, t), length_between(curve, t, domain(curve).end)};
}

/// Keeps the part that lies `way` or more along the curve from `t`.
void keep_beyond(Curve& curve, double t, double way, const char* which) {
  const Interval range = domain(curve);
  const std::optional<double> cut = param_at_length(curve, t, way);
  const double sliver = 1e-9 * (range.end - range.start);
  if (!cut || (way < 0 ? *cut - range.start : range.end - *cut) <= sliver) {
    const auto [before, after] = sides_of(curve, t);
    throw Failure(
        Status::no_solution,
        fmt::format("the setback is not shorter than the {}, which runs {:.6g} {} the meeting point{}", which,
                    way < 0 ? before : after, way < 0 ? "up to" : "on from",
                    (way < 0 ? after > before : before > after) ? "; --ends nearest keeps its longer side" : ""));
  }
  curve = segment(curve, way < 0 ? Interval{range.start, *cut} : Interval{*cut, range.end});
}

}  // namespace

Mirrored cut_back(Curve& first, Curve& second, double setback, BlendEnds ends) {
  const std::vector<Meeting> meetings = approaches(first, second, meeting_share * setback);
  if (meetings.empty())
    throw Failure(Status::no_solution, "the two neither meet nor cross; without --setback the gap is blended as it is");
  const auto lost = [&](const Meeting& meeting) {
    const auto a = sides_of(first, meeting.on_first), b = sides_of(second, meeting.on_second);
    return ends == BlendEnds::given ? a.second + b.first : std::min(a.first, a.second) + std::min(b.first, b.second);
  };
  Meeting meeting = std::ranges::min(meetings, {}, lost);
  const auto a = sides_of(first, meeting.on_first), b = sides_of(second, meeting.on_second);
  const Mirrored turned{ends == BlendEnds::nearest && a.second > (1 + 1e-6) * a.first,
                        ends == BlendEnds::nearest && b.first > (1 + 1e-6) * b.second};
  if (turned.first) first = mirrored(std::move(first)), meeting.on_first *= -1;
  if (turned.second) second = mirrored(std::move(second)), meeting.on_second *= -1;
  keep_beyond(first, meeting.on_first, -setback, "first");
  keep_beyond(second, meeting.on_second, setback, "second");
  return turned;
}

}  // namespace batten::engine::blend
