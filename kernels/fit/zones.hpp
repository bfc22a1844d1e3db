// Local undo. A segment is divided into zones of a few spans, so that one pass can try a change in every zone, and keep
// those that succeed.
#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Saves the state, and divides the lanes into zones of `period` spans. The rows where zones meet are locked, so that a
/// change in one zone hardly affects the next.
template <class Real>
void save_zones(Table<Real> table, int period, int phase) {
  using V = Vec<Real>;
  V count = V(Real(phase % period));
  for (int row = 0; row < table.rows; ++row) {
    count = select(table[column_knot].is_positive(row), count + V(1), count);
    const auto starts = count == V(Real(period));
    count = select(starts, V(0), count);
    table[column_lock].set_where(starts, row, table[column_lock](row) + V(locked_in_gap));
    for (int k = 0; k < state_columns; ++k) table[column_saved].set(row, table[column_param](row, k), k);
  }
}

/// Restores each zone in which a squared error ratio is above `limit`, and unlocks the rows.
template <class Real>
void undo_failed_zones(Table<Real> table, Real limit) {
  using V = Vec<Real>;
  const auto lock = table[column_lock], param = table[column_param], zone_error = table[column_zone_error];
  const auto starts_zone = [&](int row) __attribute__((always_inline)) {
    return lock(row) == V(locked_in_gap) || lock(row) > V(locked_on_row);
  };
  const V end = table.end_param(), gap = end * V(least_gap<Real>);
  V worst(0);
  for (int row = table.rows - 1; row >= 0; --row) {
    worst = greater(select(param(row) < end, table[column_squared_error_ratio](row), V(0)), worst);
    zone_error.set(row, worst);
    worst = select(starts_zone(row), V(0), worst);
  }
  V previous = -gap;
  worst = zone_error(0);
  for (int row = 0; row < table.rows; ++row) {
    const auto starts = starts_zone(row);
    worst = select(starts, zone_error(row), worst);
    lock.set_where(starts, row, lock(row) - V(locked_in_gap));
    copy_state(table, worst > V(limit), row, column_saved, column_param);
    previous = select(param(row) < end, greater(param(row), previous + gap), end);
    param.set(row, previous);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
