#include "engine/loft/mesh/tube.hpp"

#include <utility>

namespace batten::engine::loft {
namespace {

void move_to_height(Loop& loop, double height) {
  for (Vec3& point : loop.points) point.z = height;
}

/// The loops from `first` to `last`, both included.
Tube part_of(const Tube& tube, std::size_t first, std::size_t last) {
  return {{tube.loops.data() + first, tube.loops.data() + last + 1},
          {tube.steps.data() + first, tube.steps.data() + last},
          {tube.is_free[0] && first == 0, tube.is_free[1] && last + 1 == tube.loops.size()}};
}

/// Right at a junction a loop touches itself or another, so a tube ends on one that is a little way in.
std::size_t end_loop(const Tube& tube, double height, double tol) {
  std::pair<double, std::size_t> best{HUGE_VAL, 0};
  for (std::size_t i = 0; i < tube.loops.size(); ++i) {
    const Loop& loop = tube.loops[i];
    const double away = std::abs(loop.height() - height) / tol;
    const double pinch = away > 0.5 ? 2
                                    : 1 - std::min(narrowest_gap(loop, 1.5 * tol),
                                                   loop.closed ? 2 * loop.area / loop.length : loop.length) /
                                              (1.5 * tol);
    best = std::min(best, {away + 0.6 * pinch, i});
  }
  return best.second;
}

/// Leaves out the loops that are there for the sake of other tubes, and are less than `least` from the one before.
Tube without_crowding(Tube tube, double least) {
  Tube kept{{std::move(tube.loops[0])}};
  double step = 0;
  for (std::size_t i = 1; i < tube.loops.size(); ++i) {
    step += tube.steps[i - 1];
    if (i + 1 < tube.loops.size() && step < least && step + tube.steps[i] < 2 * least) continue;
    kept.loops.push_back(std::move(tube.loops[i]));
    kept.steps.push_back(std::exchange(step, 0));
  }
  return kept;
}

}  // namespace

Tube part_between(const Tube& tube, double bottom, double top, double tol) {
  std::size_t first = end_loop(tube, bottom, tol), last = end_loop(tube, top, tol);
  for (std::size_t k = first + 1; k <= last && tube.loops[k].height() < bottom + tol / 2; ++k)
    first = tube.jumps_before(k, tol) ? k : first;
  for (std::size_t k = last; k > first && tube.loops[k - 1].height() > top - tol / 2; --k)
    last = tube.jumps_before(k, tol) ? k - 1 : last;
  if (first >= last) return prism_of(tube, bottom, top, tol);
  Tube part = part_of(tube, first, last);
  for (Loop& loop : part.loops) move_to_height(loop, std::clamp(loop.height(), bottom, top));
  part.steps.front() += std::abs(part.loops.front().height() - bottom);
  part.steps.back() += std::abs(part.loops.back().height() - top);
  move_to_height(part.loops.front(), bottom);
  move_to_height(part.loops.back(), top);
  return without_crowding(std::move(part), 0.8 * tol);
}

std::optional<std::array<Tube, 2>> cut_in_two(const Tube& tube, std::size_t loop, double tol) {
  const std::size_t end = tube.loops.size() - 1;
  std::size_t first = 1, last = end - 1;
  while (first <= last && tube.loops[first].height() < tube.loops.front().height() + tol / 4) ++first;
  while (first <= last && tube.loops[last].height() > tube.loops.back().height() - tol / 4) --last;
  if (first > last) {
    if (tube.height() > 2 * tol) return std::nullopt;
    const double bottom = tube.loops.front().height(), top = tube.loops.back().height(), middle = (bottom + top) / 2;
    return std::array{prism_of(tube, bottom, middle, tol), prism_of(tube, middle, top, tol)};
  }
  loop = std::clamp(loop, first, last);
  const bool at_jump = loop > first && tube.jumps_before(loop, tol);
  std::array parts{part_of(tube, 0, at_jump ? loop - 1 : loop), part_of(tube, loop, end)};
  const double height = (parts[0].loops.back().height() + parts[1].loops.front().height()) / 2;
  move_to_height(parts[0].loops.back(), height);
  move_to_height(parts[1].loops.front(), height);
  return parts;
}

Tube prism_of(const Tube& tube, double bottom, double top, double tol) {
  const Loop& loop = tube.loops[end_loop(tube, (bottom + top) / 2, tol)];
  Tube prism{{loop, loop}, {top - bottom}};
  move_to_height(prism.loops[0], bottom);
  move_to_height(prism.loops[1], top);
  return prism;
}

}  // namespace batten::engine::loft
