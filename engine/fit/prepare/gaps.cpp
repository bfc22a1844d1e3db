#include "engine/fit/prepare/gaps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace batten::engine::fit {
namespace {

/// Writes the rows of the vertices that `row` skips, and returns their end. The gap's knot goes to the gap that it now
/// lies in, which may be that of `next`.
Row* write_skipped_rows(const Polyline& polyline, const Row& row, Row& next, const double* vertex_params, Row* target) {
  const double* const steps = polyline.steps() + row.vertex;
  const double width = next.param - row.param;
  const double rate = vertex_params == nullptr ? width / std::accumulate(steps, steps + row.skipped + 1, 0.0) : 0;
  double knot = next.knot > 0 ? row.param + next.knot * width : HUGE_VAL, low = row.param;
  const auto take_knot = [&](double high) {
    if (knot > high) return 0.0F;
    return std::clamp(float((std::exchange(knot, HUGE_VAL) - low) / (high - low + 1e-300)), 1e-3F, 1.0F);
  };
  for (std::uint32_t k = 1; k <= row.skipped; ++k) {
    const double param = vertex_params != nullptr ? vertex_params[row.vertex + k] : low + rate * steps[k - 1];
    *target++ = {param, 0, row.vertex + k, take_knot(param)};
    low = param;
  }
  next.knot = take_knot(next.param);
  return target;
}

/// `splits(i)` says whether the gap after row i gets more rows.
template <class Splits>
void split_gaps_if(const Polyline& polyline, PoolVector<Row>& rows, const double* vertex_params, const Splits& splits) {
  std::size_t count = rows.size();
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) count += splits(i) ? std::max(rows[i].skipped, 1U) : 0;
  PoolVector<Row> result(count);
  Row* target = result.data();
  std::uint32_t skipped_before = 0;
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
    Row &row = rows[i], &next = rows[i + 1], &copy = *target++ = row;
    if (splits(i)) {
      copy.skipped = 0;
      if (row.skipped > 0) {
        target = write_skipped_rows(polyline, row, next, vertex_params, target);
      } else {
        *target++ = {(row.param + next.param) / 2, row.fraction + gap_fraction(row, next) / 2, row.vertex};
      }
    }
    copy.margin *= float(std::exchange(skipped_before, copy.skipped) + copy.skipped > 0);
  }
  *target = rows.back();
  target->margin *= float(skipped_before > 0);
  rows = std::move(result);
}

}  // namespace

void split_gaps(const Polyline& polyline, PoolVector<Row>& rows, const GapFlags& split) {
  split_gaps_if(polyline, rows, nullptr, [flags = split.data()](std::size_t i) { return flags[i] != 0; });
}

void add_skipped_rows(const Polyline& polyline, PoolVector<Row>& rows, const double* vertex_params) {
  if (polyline.thinning.empty()) return;
  split_gaps_if(polyline, rows, vertex_params, [&](std::size_t i) { return rows[i].skipped > 0; });
}

void fill_rows(const Polyline& polyline, PoolVector<Row>& rows, std::size_t count) {
  while (rows.size() < count) {
    const auto width = [&](std::size_t i) { return rows[i + 1].param - rows[i].param; };
    std::size_t widest = 0;
    for (std::size_t i = 1; i + 1 < rows.size(); ++i) widest = width(i) > width(widest) ? i : widest;
    GapFlags split(rows.size(), 0);
    split[widest] = 1;
    split_gaps(polyline, rows, split);
  }
}

}  // namespace batten::engine::fit
