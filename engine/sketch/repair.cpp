#include "engine/sketch/repair.hpp"

#include <algorithm>
#include <iterator>

#include "engine/sketch/joints.hpp"
#include "engine/sketch/split.hpp"

namespace batten::engine::sketch {
namespace {

constexpr int most_pulls = 3;
/// A larger error is one of shape, which pulling would only move elsewhere.
constexpr double most_pulled_ratio = 1.6;
/// The targets of one pull weigh this many times as much as all that the segment had.
constexpr double pull_weight = 12;
/// Dropping a segment can undo a split, so it stops after the first of these rounds. After the second, only the last
/// remedy is left.
constexpr int rounds_of_dropping = 16, patient_rounds = 48;
/// Up to this many vertices of a polyline say too little about its direction to insist on tangents.
constexpr Index few_vertices = 4;

class Repair {
 public:
  Repair(Chain& chain, int round)
      : chain_(chain), vertices_(*chain.vertices), round_(round), is_replaced_(chain.size()) {}

  void run(const Faults& faults) {
    for (std::size_t i = 0; i < faults.size(); ++i) {
      // A change of one segment often cures those that are tangent to it, so they wait for the worst.
      const auto is_worse = [&](std::size_t j, const SegmentEnd& end) {
        return j < faults.size() && end.is_smooth && faults[j].first + i == faults[i].first + j &&
               faults[j].second.ratio > faults[i].second.ratio;
      };
      const Segment& segment = chain_.segments[faults[i].first];
      unsettle(chain_, faults[i].first);
      remedy(faults[i].first, faults[i].second, is_worse(i - 1, segment.head) || is_worse(i + 1, segment.tail));
    }
    std::vector<std::pair<std::size_t, std::vector<Segment>>> replacements;
    for (const auto& [k, cut] : cuts_) replacements.emplace_back(k, parts_of(chain_.segments[k], cut));
    replace_segments(chain_, std::move(replacements));
  }

 private:
  /// What becomes of a segment, once the joints of all are settled.
  struct Cut {
    enum class Kind { split, chords, drop } kind;
    Index vertex = 0;
  };

  void remedy(std::size_t k, const Fault& fault, bool can_wait) {
    Segment& segment = chain_.segments[k];
    if (is_dropped(chain_.before(k)) || is_dropped(chain_.after(k))) return;
    if (round_ >= patient_rounds) return follow(k);
    if (fault.is_malformed) {
      if (drop(k) || pin_joints(k)) return;
    } else if (hold_corners(k, fault) || pull(segment, fault) || can_wait || free_joints(k) || bend(segment) ||
               (vertices_.is_polyline && segment.count() <= few_vertices && pin_joints(k))) {
      return;
    }
    if (segment.count() == 2) return follow(k);
    if (segment.kind == SegmentKind::line && fault.worst > segment.first && fault.worst < segment.last)
      return cut(k, {Cut::Kind::split, fault.worst});
    cut(k, {Cut::Kind::split, segment.first + segment.count() / 2});
  }

  void cut(std::size_t k, Cut how) {
    cuts_.emplace_back(k, how);
    is_replaced_[k] = true;
  }

  void follow(std::size_t k) {
    pin_joints(k);
    cut(k, {Cut::Kind::chords});
  }

  static bool pull(Segment& segment, const Fault& fault) {
    if (segment.pulls >= most_pulls || fault.ratio > most_pulled_ratio || fault.targets.empty()) return false;
    const double weight = (segment.pulls++ == 0 ? pull_weight : 1) * segment.sums.weight / double(fault.targets.size());
    for (const Vec3 target : fault.targets) segment.sums.add(target, weight);
    return true;
  }

  bool bend(Segment& segment) const {
    if (segment.kind != SegmentKind::line ||
        (segment.count() < 3 && !segment.head.is_smooth && !segment.tail.is_smooth))
      return false;
    Segment arc = segment;
    arc.kind = SegmentKind::arc;
    refit(vertices_, arc);
    const Residuals straight = measure_residuals(vertices_, segment);
    if (straight.trend < straight.noise / 2 || !keeps_tolerance(vertices_, arc, Strictness::allows_noise)) return false;
    segment = std::move(arc);
    return true;
  }

  bool hold_corners(std::size_t k, const Fault& fault) {
    const auto hold = [](const std::optional<Vec3>& target, Segment* first, Segment* second) {
      if (!target || first == nullptr || second == nullptr || first->is_spline() || second->is_spline() ||
          first->tail.is_on_vertex)
        return false;
      first->tail.is_fixed = second->head.is_fixed = true;
      first->tail.point = second->head.point = *target;
      return true;
    };
    const bool at_head = hold(fault.head_target, chain_.before(k), &chain_.segments[k]);
    return hold(fault.tail_target, &chain_.segments[k], chain_.after(k)) || at_head;
  }

  /// True if the segment on its own would leave nothing but noise.
  bool is_regular(Segment segment) const {
    constexpr double least_trend = 0.05;
    refit(vertices_, segment);
    const Residuals residuals = measure_residuals(vertices_, segment);
    return residuals.trend < std::max(residuals.noise / 2, least_trend);
  }

  /// Lets the joints that were barely judged smooth be corners, between segments that are real lines or arcs.
  bool free_joints(std::size_t k) {
    const auto free = [&](Segment* first, Segment* second) {
      if (first == nullptr || second == nullptr || !first->tail.may_be_corner || first->is_spline() ||
          second->is_spline() || !is_regular(*first) || !is_regular(*second))
        return false;
      first->tail.is_smooth = second->head.is_smooth = first->tail.may_be_corner = second->head.may_be_corner = false;
      refit(vertices_, *first);
      refit(vertices_, *second);
      return true;
    };
    const bool at_head = free(chain_.before(k), &chain_.segments[k]);
    return free(&chain_.segments[k], chain_.after(k)) || at_head;
  }

  /// Makes a joint a corner on a vertex. Either segment may be null. Returns false if it was one.
  bool pin_joint(Segment* first, Segment* second) {
    const SegmentEnd& old = first != nullptr ? first->tail : second->head;
    if (old.is_on_vertex && !old.is_smooth) return false;
    if (!old.is_shared) ++first->last;
    const Vec3 point = vertices_.point(first != nullptr ? first->last : second->first);
    if (first != nullptr) fix_on_vertex(first->tail = {}, point);
    if (second != nullptr) fix_on_vertex(second->head = {}, point);
    for (Segment* segment : {first, second}) {
      if (segment == nullptr || segment->is_spline()) continue;
      if (segment->count() == 2 && !segment->head.is_smooth && !segment->tail.is_smooth)
        segment->kind = SegmentKind::line;
      refit(vertices_, *segment);
    }
    return true;
  }

  bool pin_joints(std::size_t k) {
    const bool at_head = pin_joint(chain_.before(k), &chain_.segments[k]);
    return pin_joint(&chain_.segments[k], chain_.after(k)) || at_head;
  }

  static bool is_dropped(const Segment* segment) { return segment != nullptr && segment->count() == 0; }

  /// A segment that the fit has squeezed to nothing gives its vertices to its neighbours.
  bool drop(std::size_t k) {
    Segment &segment = chain_.segments[k], *before = chain_.before(k), *after = chain_.after(k);
    const auto is_free = [&](const Segment* other) {
      return other != nullptr && !other->is_spline() && !is_replaced_[other - chain_.segments.data()];
    };
    if (round_ >= rounds_of_dropping ||
        segment.length() > 0.1 * norm(vertices_.point(segment.last) - vertices_.point(segment.first)) ||
        !is_free(before) || !is_free(after) || chain_.size() < cuts_.size() + 4 || segment.head.is_fixed ||
        segment.tail.is_fixed)
      return false;
    const Index middle = segment.first + segment.count() / 2;
    before->last = middle + renumbering(*before, segment);
    after->first = middle - renumbering(segment, *after);
    before->tail = after->head = {};
    refit(vertices_, *before);
    refit(vertices_, *after);
    classify_joint(vertices_, *before, *after);
    segment.last = segment.first - 1;
    cut(k, {Cut::Kind::drop});
    return true;
  }

  std::vector<Segment> parts_of(const Segment& segment, Cut how) const {
    if (how.kind == Cut::Kind::drop) return {};
    if (how.kind == Cut::Kind::chords) return follow_chords(vertices_, segment.first, segment.last);
    std::vector<Segment> parts(2, segment);
    parts[0].last = parts[1].first = how.vertex;
    parts[0].tail =
        parts[1].head = {.is_smooth = segment.kind == SegmentKind::arc, .point = vertices_.point(how.vertex)};
    for (Segment& part : parts) {
      refit(vertices_, part);
      if (part.kind == SegmentKind::arc && part.count() == 2) part.circle = segment.circle;
    }
    return parts;
  }

  Chain& chain_;
  const Vertices& vertices_;
  int round_;
  std::vector<std::pair<std::size_t, Cut>> cuts_;
  std::vector<bool> is_replaced_;
};

}  // namespace

void repair(Chain& chain, const Faults& faults, int round) { Repair(chain, round).run(faults); }

void unsettle(Chain& chain, std::size_t k) {
  for (Segment* segment : {chain.before(k), &chain.segments[k], chain.after(k)}) {
    if (segment != nullptr) segment->is_proved = false;
  }
}

void replace_segments(Chain& chain, std::vector<std::pair<std::size_t, std::vector<Segment>>> replacements) {
  if (replacements.empty()) return;
  std::vector<Segment> segments;
  segments.reserve(chain.size() + replacements.size());
  auto next = replacements.begin();
  for (std::size_t k = 0; k < chain.size(); ++k) {
    if (next != replacements.end() && next->first == k) {
      std::ranges::move((next++)->second, std::back_inserter(segments));
    } else {
      segments.push_back(std::move(chain.segments[k]));
    }
  }
  chain.segments = std::move(segments);
}

}  // namespace batten::engine::sketch
