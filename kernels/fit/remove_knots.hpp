// Knot removal, with the cheapest knots first (Lyche and Mørken 1987).
//
// A knot matters as much as the highest derivative jumps there. Each removal has a zone of its own, in which it is
// undone if the next pass fails there. So one pass tries a removal every few spans.
#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {

/// Knots that go in one round are at least this many apart. Those between them absorb the change.
inline constexpr float removal_spacing = 5;
/// A knot that costs more is not worth a try.
inline constexpr float most_removal_cost = 10;
/// A knot that had to come back costs this much more, so that its neighbours get their turn.
inline constexpr float failed_removal_cost = 3.6F;

/// Fills the columns of each knot's jump and cost, after a pass that has found the jumps. `freedom` is the part of a
/// jump along the curve that a change of the parameters can make up for.
template <class Real, class Size>
void price_knots(Table<Real> table, const Size size, Real freedom) {
  using V = Vec<Real>;
  const int dim = size.dim();
  const auto leading = table[size.leading()], velocity = table[size.motion() + dim],
             stiffness = table[column_stiffness];
  V before[Size::most_dim];
  BATTEN_EACH (int d = 0; d < dim; ++d) before[d] = V(0);
  for (int row = 1; row < table.rows; ++row) {
    V jump[Size::most_dim], along(0), squared_speed(1e-12F);
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      jump[d] = leading(row, d) - leading(row - 1, d);
      along = mul_add(jump[d], velocity(row, d), along);
      squared_speed = mul_add(velocity(row, d), velocity(row, d), squared_speed);
    }
    along = along * V(freedom) * rough_inverse(squared_speed);
    BATTEN_EACH (int d = 0; d < dim; ++d) jump[d] = neg_mul_add(along, velocity(row, d), jump[d]);
    const V squared = dot(jump, jump, dim);
    table[column_squared_jump].set(row, squared);
    table[column_jump_product].set(row, dot(jump, before, dim));
    table[column_removal_cost].set(row, sqrt(squared) * rough_inverse(stiffness(row) + stiffness(row - 1)));
    BATTEN_EACH (int d = 0; d < dim; ++d) before[d] = select(table[column_knot].is_positive(row), jump[d], before[d]);
  }
}

/// How far a knot moves toward its neighbour that goes. It takes over half of that one's jump, and goes to the centre
/// of mass of the two.
template <class V>
BATTEN_INLINE V share_of_way(V squared_jump, V squared_lost_jump, V product) {
  const V taken = mul_add(squared_lost_jump, V(0.25F), product * V(0.5F));
  const V share = taken * rough_inverse(squared_jump + mul_add(product, V(0.5F), taken) + V(1e-35F));
  return clamp(share, V(-0.2F), V(0.4F));
}

/// Saves the state, and marks with 0 each knot that is cheaper than the one that was marked before, or far from it.
/// Returns the number of spans.
template <class Real>
Vec<Real> mark_cheap_knots(Table<Real> table) {
  using V = Vec<Real>;
  const V own_lock = load(table.in->lock), spacing(removal_spacing), most(most_removal_cost);
  V spans(1), since = spacing, least = most;
  for (int row = 0; row < table.rows; ++row) {
    for (int k = 0; k < state_columns; ++k) table[table.saved()].set(row, table[column_param](row, k), k);
    const auto has_knot = table[column_knot].is_positive(row);
    const V one = select(has_knot, V(1), V(0)), cost = table[column_removal_cost](row);
    spans = spans + one;
    since = since + one;
    const auto marks = has_knot && cost < select(since < spacing, least, most) && table[column_lock](row) == own_lock;
    least = select(marks, cost, least);
    since = select(marks, V(0), since);
    table[column_knots_to_removal].set(row, select(marks, V(0), V(1)));
  }
  return spans;
}

/// Keeps the marks that are far from the next one kept, as long as `spare` knots last, and moves the knot before it.
template <class Real>
void choose_removals(Table<Real> table, Vec<Real> spare) {
  using V = Vec<Real>;
  const auto knot = table[column_knot], squared_jump = table[column_squared_jump];
  const V spacing(removal_spacing);
  V to_removal(1e6), lost(0), lost_jump(0), product(0);
  for (int row = table.rows - 1; row >= 0; --row) {
    const auto has_knot = knot.is_positive(row), is_marked = table[column_knots_to_removal](row) == V(0);
    const V one = select(has_knot, V(1), V(0)), value = knot(row);

    to_removal = to_removal + one;
    const auto goes = is_marked && to_removal >= spacing && spare > V(0);
    const auto follows = has_knot && to_removal == V(1) && table[column_lock](row) == V(0);
    knot.set(row,
             select(follows, mul_add(share_of_way(squared_jump(row), lost_jump, product), lost - value, value), value));

    to_removal = select(goes, V(0), to_removal);
    spare = select(goes, spare - V(1), spare);
    lost = select(goes, value, lost);
    lost_jump = select(goes, squared_jump(row), lost_jump);
    product = select(goes, table[column_jump_product](row), product);
    table[column_knots_to_removal].set(row, select(has_knot, to_removal, V(-1)));
  }
}

/// Takes the chosen knots out, and moves the knot after each. The zones meet halfway between them, on rows that are
/// locked so that a change in one zone hardly affects the next.
template <class Real>
void take_out_knots(Table<Real> table) {
  using V = Vec<Real>;
  const auto knot = table[column_knot], squared_jump = table[column_squared_jump], lock = table[column_lock];
  const auto saved_cost = table[table.saved() + (column_removal_cost - column_param)];

  V since(-1e7), lost(0), lost_jump(0);
  for (int row = 1; row < table.rows; ++row) {
    const V to_removal = table[column_knots_to_removal](row), value = knot(row);
    const auto has_knot = to_removal >= V(0), goes = to_removal == V(0);
    since = select(has_knot, since + V(1), since);
    const auto follows = has_knot && since == V(1) && lock(row) == V(0), starts_zone = has_knot && since >= to_removal;
    const V share = share_of_way(squared_jump(row), lost_jump, table[column_jump_product](row));
    knot.set(row, select(goes, V(0), select(follows, mul_add(share, lost - value, value), value)));
    lock.set_where(starts_zone, row, lock(row) + V(locked_in_gap));
    saved_cost.set_where(goes, row, saved_cost(row) + V(failed_removal_cost));
    since = select(goes, V(0), select(starts_zone, V(-1e7), since));
    lost = select(goes, value, lost);
    lost_jump = select(goes, squared_jump(row), lost_jump);
  }
}

/// Removes a cheap knot every few spans, in the lanes of `active`. `undo_failed_zones` must follow the next pass.
template <class Real>
void remove_knots(Table<Real> table, Mask<Real> active) {
  using V = Vec<Real>;
  const V spans = mark_cheap_knots(table);
  choose_removals(table, select(active, spans - load(table.in->fewest_spans), V(0)));
  take_out_knots(table);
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
    copy_state(table, worst > V(limit), row, table.saved(), column_param);
    previous = select(param(row) < end, greater(param(row), previous + gap), end);
    param.set(row, previous);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
