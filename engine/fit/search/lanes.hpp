// Carries segments into the lanes of the search kernel, and their splines back out.
#pragma once

#include <span>
#include <vector>

#include "engine/fit/search/schedules.hpp"
#include "engine/fit/search/table_memory.hpp"
#include "engine/fit/split/segment.hpp"
#include "kernels/fit/search.hpp"

namespace batten::engine::fit {

/// The fewest spans that a segment's ends leave room for.
int fewest_spans(const Segment& segment);

/// True if single precision is enough to search this segment.
bool fits_floats(const Segment& segment);

/// Searches at most one vector's worth of segments, which agree in dimension and in `fits_floats`, from the knots and
/// parameters in their rows. A segment that stays unsolved gets more rows where it failed.
void search_lanes(std::span<Segment* const> segments, Purpose purpose, const kernels::Schedule& schedule,
                  TableMemory::Buffer& table);

}  // namespace batten::engine::fit
