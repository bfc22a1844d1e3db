#include "engine/fit/search/search.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/fit/prepare/gaps.hpp"
#include "engine/fit/search/lanes.hpp"
#include "engine/fit/search/polyline_fallback.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::engine::fit {
namespace {

/// Each attempt halves the gaps where it failed, so this many bring rows within a four-thousandth of a chord.
constexpr int most_attempts = 12;
/// A refit that needs more is held back by its end conditions, which the next round moves.
constexpr int most_refit_attempts = 5;
/// A segment that refinement has grown past this many rows is given up, which bounds time and memory.
constexpr std::size_t most_rows = 20'000;

/// What the segments in one vector must have in common.
struct SearchKind {
  Purpose purpose;
  int attempts;  ///< Up to `distinct_attempts`.
  bool in_floats;
  int dim;
  Against against;

  explicit SearchKind(const Task& task)
      : purpose(task.purpose),
        attempts(std::min(task.segment->attempts, purpose == Purpose::refit ? 1 : distinct_attempts)),
        in_floats(fits_floats(*task.segment)),
        dim(task.segment->polyline->frame.dim),
        against(task.segment->polyline->against) {}

  /// All of it in one number, which is quicker to sort by.
  std::uint64_t key() const {
    std::uint64_t key = 0;
    for (const int part : {int(purpose), attempts, int(in_floats), dim, int(against)}) key = 16 * key + part;
    return key;
  }
};

struct Group {
  SearchKind kind;
  std::size_t count = 0;
  std::array<Segment*, kernels::max_lanes> segments{};
};

PoolVector<Group> form_groups(const std::vector<Task>& tasks, bool full_only) {
  constexpr int row_bits = 32;
  PoolVector<std::pair<std::uint64_t, const Task*>> sorted;
  sorted.reserve(tasks.size());
  for (const Task& task : tasks)
    sorted.emplace_back(SearchKind(task).key() << row_bits | task.segment->rows.size(), &task);
  std::sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) { return a.first > b.first; });

  PoolVector<Group> groups;
  for (auto next = sorted.begin(); next != sorted.end();) {
    Group group{SearchKind(*next->second)};
    const std::size_t lanes = group.kind.in_floats ? kernels::float_lanes() : kernels::double_lanes();
    for (const std::uint64_t key = next->first >> row_bits;
         group.count < lanes && next != sorted.end() && next->first >> row_bits == key; ++next)
      group.segments[group.count++] = next->second->segment;
    if (!full_only || group.count == lanes) groups.push_back(group);
  }
  return groups;
}

}  // namespace

void reset_search(Segment& segment) {
  const int degree = segment.polyline->degree, fewest = fewest_spans(segment);
  fill_rows(*segment.polyline, segment.rows,
            fewest + degree + (segment.head.smooth || segment.tail.smooth ? degree - 1 : 0));
  segment.solved = false;
  segment.attempts = 0;
}

bool is_pending(const Segment& segment, Purpose purpose) {
  const int most = purpose == Purpose::descent ? 1 : purpose == Purpose::refit ? most_refit_attempts : most_attempts;
  return !segment.solved && segment.attempts < most && segment.rows.size() <= most_rows &&
         (segment.attempts == 0 || !polyline_is_better(segment));
}

void search_segments(const std::vector<Task>& tasks, Effort effort, bool full_only, TableMemory& memory) {
  const PoolVector<Group> groups = form_groups(tasks, full_only);
  parallel_for(groups.size(), [&](std::size_t i) {
    const SearchKind& kind = groups[i].kind;
    const std::span segments(groups[i].segments.data(), groups[i].count);
    TableMemory::Buffer table = memory.take();
    search_lanes(segments, kind.purpose, schedule_for(*segments[0]->polyline, effort, kind.purpose, kind.attempts),
                 table);
    memory.give_back(std::move(table));
    for (Segment* segment : segments) ++segment->attempts;
  });
}

}  // namespace batten::engine::fit
