// The figures here, and the named constants of the kernels, come from a coordinate search over real curves of several
// kinds, which weighed the number of control points against the number of passes. Near these values, the results change
// slowly.
#include "engine/fit/search/schedules.hpp"

#include <algorithm>

namespace batten::engine::fit {
namespace {

using kernels::Schedule;

Schedule fast_schedule(Purpose purpose, bool is_retry) {
  if (is_retry) return {.repair_passes = 5, .repair_surplus = 1.3F, .tangential_discount = 0.2F, .fairness = 0.008F};
  if (purpose == Purpose::window) return {.repair_passes = 8, .repair_surplus = 1.25F, .tangential_discount = 0.4F};
  // The few lanes that are left after two repairs are retried together, so that they do not hold up their vectors.
  return {.redistribution_rounds = 2,
          .span_surplus = 1.37F,
          .repair_passes = 2,
          .narrow_repair_passes = 0,
          .repair_surplus = 1.4F,
          .tangential_discount = 0.55F,
          .fairness = 0.015F};
}

Schedule balanced_schedule(Purpose purpose, bool is_retry) {
  if (purpose == Purpose::window && is_retry)
    return {.repair_passes = 8, .narrow_repair_passes = 5, .tangential_discount = 0.8F};
  if (purpose == Purpose::window) {
    return {.redistribution_rounds = 2,
            .repair_passes = 10,
            .passes_per_insertion = 2,
            .narrow_repair_passes = 4,
            .tangential_discount = 0.7F};
  }
  return {.redistribution_rounds = is_retry ? 0 : 3,
          .span_surplus = 1.1F,
          .insertion_rounds = 2,
          .removal_rounds = is_retry ? 1 : 3,
          .repair_passes = is_retry ? 6 : 5,
          .passes_per_insertion = is_retry ? 1 : 3,
          .narrow_repair_passes = 5,
          .most_coupled_dim = 2,  // In 3D such a pass costs three times as much, for a tenth fewer control points.
          .repair_surplus = is_retry ? 1.05F : 0.75F,
          .tangential_discount = is_retry ? 0.8F : 1};
}

}  // namespace

SplitSizes split_sizes(const Polyline& polyline, Effort effort) {
  // A segment holds about twenty spans, within limits on its rows.
  constexpr std::size_t longest_segment = 6144;
  if (effort == Effort::fast) {
    return {std::clamp<std::size_t>(20 * polyline.rows_per_span, 180, longest_segment),
            std::max<std::size_t>(polyline.rows_per_span, polyline.degree + 1)};
  }
  return {std::clamp<std::size_t>(24 * polyline.rows_per_span, 350, longest_segment),
          std::max<std::size_t>(2 * polyline.rows_per_span, 24)};
}

Schedule schedule_for(const Polyline& polyline, Effort effort, Purpose purpose, int attempts) {
  const bool is_retry = attempts > 0;
  if (purpose == Purpose::random_search) {
    return {.random_trials = kernels::is_tuned(polyline.shape()) ? 38 : 12, .most_coupled_dim = 3};
  }
  if (purpose == Purpose::refit) {
    // The weights start afresh, so the first passes must settle them before any knot is added.
    return {.repair_passes = 9,
            .passes_per_insertion = is_retry ? 1 : 2,
            .narrow_repair_passes = 4,
            .repair_surplus = 1.1F,
            .tangential_discount = 0.5F};
  }
  if (attempts >= distinct_attempts) return {.repair_passes = 10, .repair_surplus = 1.25F, .tangential_discount = 0.5F};
  Schedule schedule = effort == Effort::fast ? fast_schedule(purpose, is_retry) : balanced_schedule(purpose, is_retry);
  if (polyline.against != Against::samples) schedule.fairness = 0;
  if (polyline.against == Against::polyline && purpose == Purpose::segment && !is_retry) {
    // Corners need their knots whatever the search does, so it starts with plenty and soon turns to the retry.
    schedule.span_surplus = 1.3F;
    schedule.removal_rounds = std::min(schedule.removal_rounds, 1);
    schedule.repair_passes = 4;
  }
  return schedule;
}

}  // namespace batten::engine::fit
