// The third stage of a fit: finds few knots for each segment. kernels/fit/knot_search.hpp has the method.
//
// The lanes of a vector all take as long as the longest, so segments are sorted by their number of rows and searched
// beside others of the same kind. A segment that stays unsolved gets more rows where it failed, and is searched again.
#pragma once

#include <vector>

#include "engine/fit/search/schedules.hpp"
#include "engine/fit/search/table_memory.hpp"
#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

struct Task {
  Segment* segment;
  Purpose purpose;
};

/// Prepares a segment for a search from the start, and gives it enough rows.
void reset_search(Segment& segment);

/// True if the segment is unsolved, and another search may solve it.
bool is_pending(const Segment& segment, Purpose purpose);

/// Searches each segment once, from the knots and parameters in its rows, beside others of its kind and of similar
/// length. With `full_only`, those that would not fill a vector are left for a later call.
void search_segments(const std::vector<Task>& tasks, Effort effort, bool full_only, TableMemory& memory);

}  // namespace batten::engine::fit
