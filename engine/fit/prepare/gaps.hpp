// Adds rows in the gaps between others, where a search needs more.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/fit/prepare/rows.hpp"

namespace batten::engine::fit {

/// 1 or 0 for the gap after each row.
using GapFlags = PoolVector<std::uint8_t>;

/// Adds rows to each gap that `split` marks: one on each vertex that it skips, or else one in its middle.
void split_gaps(const Polyline& polyline, PoolVector<Row>& rows, const GapFlags& split);

/// Adds a row on each vertex that is skipped. Its parameter is from `vertex_params`, or by chord length if that is
/// null.
void add_skipped_rows(const Polyline& polyline, PoolVector<Row>& rows, const double* vertex_params = nullptr);

/// Splits the longest gaps until there are at least `count` rows.
void fill_rows(const Polyline& polyline, PoolVector<Row>& rows, std::size_t count);

}  // namespace batten::engine::fit
