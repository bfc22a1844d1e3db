#include "engine/sketch/split.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "engine/sketch/runs.hpp"

namespace batten::engine::sketch {
namespace {

/// The longest run from `first` that fits, by doubling and then halving.
Segment longest_run(const Vertices& vertices, Index first, Index most) {
  Segment best{.first = first, .last = first + 1, .sums = vertices.sums(first, first + 1)}, trial = best;
  fit_circle(vertices, best);
  for (Index failed = most + 1; best.last + 1 < failed;) {
    trial.last = best.last;
    trial.sums = best.sums;
    set_last(vertices, trial, failed > most ? std::min(2 * best.last - first, most) : (best.last + failed) / 2);
    if (choose_fit(vertices, trial, Strictness::strict)) {
      std::swap(best, trial);
    } else {
      failed = trial.last;
    }
  }
  return best;
}

/// Two runs with a cut between them that can move.
class Pair {
 public:
  /// The runs start out sharing the vertex `cut`. `second` is numbered on from `first`.
  Pair(const Vertices& vertices, const Segment& first, const Segment& second, Index cut)
      : vertices_(vertices), first_(first.first), last_(second.last) {
    state_ = {first.sums, second.sums, first.last, second.first};
    state_ = moved(cut, cut);
  }

  Index cut() const { return state_.end; }

  /// A pattern search for the least cost. Its first step is a share of both runs.
  void descend(Index parts) {
    for (Index step = std::max<Index>((last_ - first_) / parts, 2); step > 0; step /= 2) {
      const Index way = try_cut(state_.end - step) ? -step : step;
      while (try_cut(state_.end + way)) continue;
    }
  }

  /// False if the sums alone show that the runs cannot keep the tolerance.
  bool may_fit() const {
    return state_.cost <=
           double(last_ - first_ + 2) + 1e-12 * (state_.before.second.trace() + state_.after.second.trace());
  }

  void move_to(Index cut) { state_ = moved(cut, cut); }

  /// The same as `store`, with a corner in the chord after `vertex`.
  bool store_corner(Index vertex, Segment& first, Segment& second) const {
    const State gap = moved(vertex, vertex + 1);
    return !vertices_.is_polyline && gap.cost < HUGE_VAL && store(gap, first, second);
  }

  /// Writes the runs into two segments if both keep the tolerance. The cut may move by half a step, into a chord.
  bool store(Segment& first, Segment& second) const {
    if (!vertices_.is_polyline) {
      constexpr double ample_gain = 0.3;
      const State gap = std::min({moved(state_.end - 1, state_.end), moved(state_.end, state_.end + 1)},
                                 [](const State& a, const State& b) { return a.cost < b.cost; });
      const double variance = gap.cost / double(last_ - first_);
      if (gap.cost + std::min(ample_gain, 9 * variance + 1e-4) < state_.cost && store(gap, first, second)) return true;
    }
    return store(state_, first, second);
  }

 private:
  struct State {
    Sums before, after;
    Index end, start;  ///< Of the first run, and of the second.
    double cost = HUGE_VAL;
  };

  State moved(Index end, Index start) const {
    State next = state_;
    const Index fewest = end == start ? 2 : fewest_beside_gap;
    next.cost = HUGE_VAL;
    if (std::min(end - first_, last_ - start) + 1 < fewest) return next;
    vertices_.move_last(next.before, std::exchange(next.end, end), end);
    vertices_.move_first(next.after, std::exchange(next.start, start), start);
    next.cost = fit_cost(vertices_, next.before, end - first_ + 1) + fit_cost(vertices_, next.after, last_ - start + 1);
    return next;
  }

  bool try_cut(Index cut) {
    const State next = moved(cut, cut);
    if (!(next.cost < state_.cost)) return false;
    state_ = next;
    return true;
  }

  bool store(const State& state, Segment& first, Segment& second) const {
    if (state.end == first.last && state.start == second.first && first.tail.is_shared == (state.end == state.start))
      return true;
    Segment a{.first = first_, .last = state.end, .head = first.head, .sums = vertices_.sums(first_, state.end)};
    if (!choose_fit(vertices_, a, Strictness::allows_noise)) return false;
    Segment b{.first = state.start, .last = last_, .tail = second.tail, .sums = vertices_.sums(state.start, last_)};
    if (!choose_fit(vertices_, b, Strictness::allows_noise)) return false;
    a.tail.is_shared = b.head.is_shared = state.end == state.start;
    if (!a.tail.is_shared && !meet_near_gap(a, b)) return false;
    first = std::move(a);
    second = std::move(b);
    return true;
  }

  /// True if two runs that share no vertex meet at a corner which the contract allows.
  bool meet_near_gap(const Segment& a, const Segment& b) const {
    const Vec3 corner = meeting_point(vertices_, a, b), from = vertices_.point(a.last), to = vertices_.point(b.first);
    const auto way_on = [&](const Circle& circle, Vec3 vertex) {
      const double foot = circle.foot(vertex);
      return circle.foot(corner, foot) - foot;
    };
    return distance_to_segment(corner, from, to) <= 1 + corner_reach * norm(to - from) && way_on(a.circle, from) > -1 &&
           way_on(b.circle, to) < 1 && a.circle.offset(corner).squared() < 1;
  }

  const Vertices& vertices_;
  Index first_, last_;
  State state_;
};

/// Goes along the runs a few times, merges or drops those that are not needed, and moves the cuts.
class Refinement {
 public:
  Refinement(const Vertices& vertices, bool is_ring) : vertices_(vertices), is_ring_(is_ring) {}

  std::vector<Segment> run(std::vector<Segment> segments) {
    constexpr int most_passes = 6;
    for (Segment& segment : segments) runs_.push_back({std::move(segment), 0});
    for (pass_ = 1; pass_ <= most_passes && std::ranges::any_of(runs_, [&](const Run& run) { return is_new(run); });
         ++pass_) {
      count_ = runs_.size();
      for (Run& run : std::exchange(runs_, {})) add(std::move(run));
      if (!is_ring_) continue;
      // The next pass starts half way round, so that it sees the seam.
      if (pass_ == 1 || is_new(runs_[0]) || is_new(runs_.back())) runs_[0].changed = runs_.back().changed = pass_;
      std::rotate(runs_.begin(), runs_.begin() + std::ssize(runs_) / 2, runs_.end());
    }
    segments.clear();
    for (Run& run : runs_) segments.push_back(std::move(run.segment));
    return segments;
  }

 private:
  struct Run {
    Segment segment;
    int changed;  ///< In this pass.
  };

  bool is_new(const Run& run) const { return run.changed + 1 >= pass_; }
  Run& from_end(std::size_t k) { return runs_[runs_.size() - 1 - k]; }

  void add(Run run) {
    const Index shift = runs_.empty() ? vertices_.wrapped(run.segment.first) - run.segment.first
                                      : renumbering(runs_.back().segment, run.segment);
    run.segment.first += shift;
    run.segment.last += shift;
    runs_.push_back(std::move(run));
    while (can_change(2) && count_ > (is_ring_ ? 2 : 1) && (merge() || (can_change(3) && drop()))) --count_;
    if (can_change(2)) move_cut();
    if (can_change(3)) shrink_to_chord();
  }

  /// True if the last few runs are worth another look.
  bool can_change(std::size_t runs) {
    if (runs_.size() < runs) return false;
    const auto last = std::span(runs_).last(runs);
    return std::ranges::any_of(last, [&](const Run& run) { return is_new(run); }) &&
           std::ranges::none_of(last.subspan(1), [](const Run& run) { return run.segment.head.is_fixed; });
  }

  bool merge() {
    Segment both = from_end(1).segment;
    set_last(vertices_, both, from_end(0).segment.last);
    if (!choose_fit(vertices_, both, Strictness::allows_noise)) return false;
    both.tail = from_end(0).segment.tail;
    runs_.pop_back();
    runs_.back() = {std::move(both), pass_};
    return true;
  }

  /// Shares out the run before the last between its neighbours.
  bool drop() {
    Run &first = from_end(2), &third = from_end(0);
    const Segment& middle = from_end(1).segment;
    if (middle.count() > std::max(first.segment.count(), third.segment.count())) return false;
    Pair pair(vertices_, first.segment, third.segment, (middle.first + middle.last) / 2);
    pair.descend(4 * (third.segment.last - first.segment.first) / middle.count());
    bool is_dropped = pair.may_fit() && pair.store(first.segment, third.segment);
    for (Index i = middle.first; !is_dropped && i < middle.last && middle.count() <= fewest_beside_gap; ++i)
      is_dropped = pair.store_corner(i, first.segment, third.segment);
    if (!is_dropped) return false;
    first.changed = third.changed = pass_;
    runs_.erase(runs_.end() - 2);
    return true;
  }

  /// A flat of a mesh is one long chord. If its line also holds vertices of both neighbours, the sums take it for a
  /// shallow arc, and neither cut gains by moving alone.
  void shrink_to_chord() {
    constexpr Index most_vertices = 16;
    Segment &first = from_end(2).segment, &middle = from_end(1).segment, &third = from_end(0).segment;
    if (middle.kind != SegmentKind::line || middle.count() < 4 || middle.count() > most_vertices) return;
    const auto apart = [&](Index a, Index b) { return norm(vertices_.point(b) - vertices_.point(a)); };
    Index chord = middle.first + 1;
    while (chord + 1 < middle.last && 2 * apart(chord, chord + 1) < apart(middle.first, middle.last)) ++chord;
    if (chord + 1 == middle.last) return;
    Segment before = first, after = third;
    set_last(vertices_, before, chord);
    set_first(vertices_, after, chord + 1);
    const auto cost = [&](const Segment& run) { return fit_cost(vertices_, run.sums, run.count()); };
    if (!(cost(before) + cost(after) < cost(first) + cost(middle) + cost(third)) ||
        !choose_fit(vertices_, before, Strictness::allows_noise) ||
        !choose_fit(vertices_, after, Strictness::allows_noise))
      return;
    before.tail.is_shared = after.head.is_shared = true;
    first = std::move(before);
    middle = longest_run(vertices_, chord, chord + 1);
    third = std::move(after);
    from_end(2).changed = from_end(1).changed = from_end(0).changed = pass_;
  }

  void move_cut() {
    constexpr int most_tries = 3;
    Segment &first = from_end(1).segment, &second = from_end(0).segment;
    const Index end = first.last, start = second.first;
    Pair pair(vertices_, first, second, end);
    pair.descend(pass_ == 1 ? 12 : 64);
    for (int tries = 1; !pair.store(first, second) && tries < most_tries; ++tries)
      pair.move_to(end + (pair.cut() - end) / 2);
    if (first.last != end || second.first != start) from_end(1).changed = from_end(0).changed = pass_;
  }

  const Vertices& vertices_;
  bool is_ring_;
  std::vector<Run> runs_;
  std::size_t count_ = 0;
  int pass_ = 0;
};

void fix_pinned_ends(const Vertices& vertices, Segment& segment) {
  if (vertices[segment.first].is_pinned) fix_on_vertex(segment.head, vertices.point(segment.first));
  if (vertices[segment.last].is_pinned) fix_on_vertex(segment.tail, vertices.point(segment.last));
}

/// The first pinned vertex from `first` on, or else `last`.
Index next_pin(const Vertices& vertices, Index first, Index last) {
  while (first < last && !vertices[first].is_pinned) ++first;
  return first;
}

/// `longest` limits the chords of a run.
std::vector<Segment> longest_runs(const Vertices& vertices, Index first, Index last, Index longest) {
  std::vector<Segment> segments;
  for (Index pin = first; first < last; first = segments.back().last) {
    if (pin == first) pin = next_pin(vertices, first + 1, last);
    segments.push_back(longest_run(vertices, first, std::min(pin, first + longest)));
    fix_pinned_ends(vertices, segments.back());
  }
  return segments;
}

std::optional<Segment> whole_circle(const Vertices& vertices, Index first) {
  const Index last = first + vertices.size();
  Segment circle{SegmentKind::arc, first, last};
  if (next_pin(vertices, first + 1, last) < last) return std::nullopt;
  circle.sums = vertices.sums(first, last - 1);
  fit_circle(vertices, circle);
  if (circle.circle.curvature == 0 || !keeps_tolerance(vertices, circle, Strictness::allows_noise)) return std::nullopt;
  fix_pinned_ends(vertices, circle);
  circle.head.is_smooth = circle.tail.is_smooth = true;
  return circle;
}

}  // namespace

std::vector<Segment> split_stretch(const Vertices& vertices, Index first, Index last) {
  return Refinement(vertices, false).run(longest_runs(vertices, first, last, last - first));
}

std::vector<Segment> split_curve(const Vertices& vertices) {
  const Index count = vertices.size();
  if (!vertices.closed) return split_stretch(vertices, 0, count - 1);
  Index first = next_pin(vertices, 0, count);
  if (std::optional<Segment> circle = whole_circle(vertices, first % count)) return {std::move(*circle)};
  if (first == count) first = longest_run(vertices, 0, count - 1).last;
  return Refinement(vertices, true).run(longest_runs(vertices, first, first + count, count - 1));
}

std::vector<Segment> follow_chords(const Vertices& vertices, Index first, Index last) {
  std::vector<Segment> lines = longest_runs(vertices, first, last, 1);
  for (Segment& line : lines) {
    fix_on_vertex(line.head, vertices.point(line.first));
    fix_on_vertex(line.tail, vertices.point(line.last));
  }
  return lines;
}

}  // namespace batten::engine::sketch
