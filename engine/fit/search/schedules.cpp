// The figures here, and the named constants of the kernels, come from a coordinate search over real curves of several
// kinds, which weighed the number of control points against the number of passes. Near these values, the results change
// slowly.
#include "engine/fit/search/schedules.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::fit {
namespace {

using kernels::Change;
using kernels::Schedule;
using kernels::Step;
using enum kernels::Change;
using enum kernels::Metric;

/// In 3D a coupled pass costs three times as much, for a tenth fewer control points.
constexpr int most_balanced_coupled_dim = 2;

/// `fast` has spare knots, which would make waves. `balanced` needs only enough to keep its equations regular.
float fairness_for(Effort effort, Purpose purpose, bool is_retry) {
  if (effort == Effort::fast && is_retry) return 0.006F;
  if (purpose != Purpose::segment || is_retry) return 0;
  return effort == Effort::fast ? 0.01F : 0.0005F;
}

Schedule schedule_of(std::initializer_list<Step> steps) {
  Schedule schedule;
  for (const Step& step : steps) schedule.steps[schedule.step_count++] = step;
  return schedule;
}

/// Passes that add knots where the curve fails. The first `narrow` passes change only the spans that fail, and then
/// every second insertion takes in their neighbours. The discount falls to 0.
struct Repair {
  int passes;
  float surplus = 1;
  float discount = 1;
  int passes_per_insertion = 1;
  int narrow = 0;
};

Schedule followed_by(Schedule schedule, const Repair& repair) {
  if (schedule.step_count == 0) schedule = schedule_of({{none, 1, point, repair.discount}});
  for (int pass = 0; pass < repair.passes; ++pass) {
    const bool is_wide = pass >= repair.narrow && (pass / repair.passes_per_insertion) % 2 == 0;
    const Change change = (pass + 1) % repair.passes_per_insertion != 0 ? none : is_wide ? insert_wide : insert;
    schedule.steps[schedule.step_count++] = {change, repair.surplus, point,
                                             repair.discount * (1 - float(pass) / float(repair.passes))};
  }
  return schedule;
}

Schedule fast_schedule(Purpose purpose, bool is_retry, const Polyline& polyline) {
  if (is_retry) {
    return schedule_of({{none, 1, fixed},
                        {insert_wide, 1.7F, point, 0.2F},
                        {insert_wide, 1.3F, point, 0.3F},
                        {insert_wide, 1.3F, point, 0},
                        {}});
  }
  if (purpose == Purpose::window) return followed_by({}, {.passes = 8, .surplus = 1.25F, .discount = 0.4F});
  // The few lanes that are left after two repairs are retried together, so that they do not hold up their vectors.
  if (polyline.degree == 3 && polyline.against == Against::samples) {
    return schedule_of({{none, 1, fixed},
                        {redistribute, 1.22F, fixed},
                        {insert_wide, 1.43F, point, 0.86F},
                        {insert_wide, 1.43F, point, 0.55F}});
  }
  constexpr Step first{none, 1, rough, 0}, even{redistribute, 1.23F, rough, 0.77F},
      repair{insert_wide, 1.43F, point, 0.86F};
  // The first knots are those of a cubic, so other degrees move them once more.
  return polyline.degree == 3 ? schedule_of({first, even, repair, repair})
                              : schedule_of({first, {redistribute, 1.15F, rough}, even, repair, repair});
}

Schedule balanced_schedule(Purpose purpose, bool is_retry, const Polyline& polyline) {
  if (purpose == Purpose::window && is_retry) return followed_by({}, {.passes = 8, .discount = 0.8F, .narrow = 5});
  if (purpose == Purpose::window) {
    return followed_by(schedule_of({{none, 1, rough}, {redistribute, 1.07F}, {}}),
                       {.passes = 6, .discount = 0.6F, .passes_per_insertion = 2, .narrow = 4});
  }
  constexpr Step removal{Change::remove, 1.15F, normal};
  if (is_retry) {
    return followed_by(schedule_of({{}, {none, 1, normal}, {insert_wide, 1, normal}, removal}),
                       {.passes = 4, .surplus = 1.03F, .discount = 0.4F, .narrow = 4});
  }
  // A coupled pass needs the feet and the tangents from the pass before.
  const kernels::Metric early = polyline.degree == 3 && polyline.frame.dim > most_balanced_coupled_dim ? fixed : rough;
  return schedule_of({{none, 1, early},
                      {redistribute, 0.95F, normal},
                      {insert, 1.2F, early},
                      {insert_wide, 1.22F, rough, 0.9F},
                      {Change::remove, 1.03F, normal},
                      {Change::remove, 1.15F},
                      removal,
                      {none, 1, normal},
                      {insert_wide}});
}

}  // namespace

SplitSizes split_sizes(const Polyline& polyline, Effort effort) {
  // A segment holds a dozen or two spans, within limits on its rows.
  constexpr std::size_t longest_segment = 6144;
  const bool is_fast = effort == Effort::fast;
  const double kept = 1 - double(polyline.thinning.dropped()) / double(polyline.last());
  const auto half_window = std::lround(kept * double((is_fast ? 1 : 2) * polyline.rows_per_span));
  return {std::clamp<std::size_t>((is_fast ? 17 : 12) * polyline.rows_per_span, is_fast ? 180 : 340, longest_segment),
          std::max<std::size_t>(half_window, polyline.degree + 1)};
}

Schedule schedule_for(const Polyline& polyline, Effort effort, Purpose purpose, int attempts) {
  const bool is_retry = attempts > 0;
  if (purpose == Purpose::descent) {
    Schedule schedule = schedule_of({{}});
    // With given parameters the passes cost half as much, and the knots are all that can move.
    schedule.descent_rounds = polyline.against == Against::params && kernels::is_tuned_cubic(polyline.shape()) ? 20 : 8;
    schedule.most_coupled_dim = 3;
    return schedule;
  }
  if (purpose == Purpose::refit) {
    // The weights start afresh, so the first passes must settle them before any knot is added.
    return followed_by(
        {}, {.passes = 9, .surplus = 1.1F, .discount = 0.5F, .passes_per_insertion = is_retry ? 1 : 2, .narrow = 4});
  }
  if (attempts >= distinct_attempts) return followed_by({}, {.passes = 10, .surplus = 1.25F, .discount = 0.5F});
  Schedule schedule = effort == Effort::fast ? fast_schedule(purpose, is_retry, polyline)
                                             : balanced_schedule(purpose, is_retry, polyline);
  if (polyline.against == Against::samples) schedule.fairness = fairness_for(effort, purpose, is_retry);
  schedule.first_density = effort == Effort::fast ? 0.68F : 0.57F;

  if (effort != Effort::fast && purpose == Purpose::segment) schedule.most_coupled_dim = most_balanced_coupled_dim;
  return schedule;
}

}  // namespace batten::engine::fit
