// Changes that can be taken back.
#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/sheet.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Copies the state of a row from one run of planes to another, in the lanes of `where`.
template <class Real>
BATTEN_INLINE void copy_state(Sheet<Real> sheet, Mask<Real> where, int row, int from, int to) {
  for (int k = 0; k < state_planes; ++k) sheet[to].set_where(where, row, sheet[from](row, k), k);
}

/// Saves the state, and cuts the lanes into zones of `period` spans. The rows where zones meet are held, so that a
/// trial in one zone hardly touches the next.
template <class Real>
void open_zones(Sheet<Real> sheet, int period, int phase) {
  using V = Vec<Real>;
  V count = V(Real(phase % period));
  for (int row = 0; row < sheet.rows; ++row) {
    count = select(sheet[plane_knot].flag(row), count + V(1), count);
    const auto starts = count == V(Real(period));
    count = select(starts, V(0), count);
    sheet[plane_hold].set_where(starts, row, sheet[plane_hold](row) + V(held_in_gap));
    for (int k = 0; k < state_planes; ++k) sheet[plane_saved].set(row, sheet[plane_param](row, k), k);
  }
}

/// Restores each zone in which a row's excess is above `limit`.
template <class Real>
void close_zones(Sheet<Real> sheet, Real limit) {
  using V = Vec<Real>;
  const auto hold = sheet[plane_hold], param = sheet[plane_param], zone_excess = sheet[plane_along];
  const auto starts_zone = [&](int row) __attribute__((always_inline)) {
    return hold(row) == V(held_in_gap) || hold(row) > V(held_on_row);
  };
  const V end = sheet.end_param(), gap = end * V(least_gap<Real>);
  V worst(0);
  for (int row = sheet.rows - 1; row >= 0; --row) {
    worst = greater(select(param(row) < end, sheet[plane_excess](row), V(0)), worst);
    zone_excess.set(row, worst);
    worst = select(starts_zone(row), V(0), worst);
  }
  V previous = -gap;
  worst = zone_excess(0);
  for (int row = 0; row < sheet.rows; ++row) {
    const auto starts = starts_zone(row);
    worst = select(starts, zone_excess(row), worst);
    hold.set_where(starts, row, hold(row) - V(held_in_gap));
    copy_state(sheet, worst > V(limit), row, plane_saved, plane_param);
    previous = select(param(row) < end, greater(param(row), previous + gap), end);
    param.set(row, previous);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
