// The figures here and in the kernels come from a coordinate search over real curves of several kinds, on the number
// of control points and of passes. Near them, the results change slowly.
#include "engine/fit/schedules.hpp"

#include <algorithm>

namespace batten::fitting {
namespace {

using kernels::Schedule;

Schedule fast_schedule(Aim aim, bool is_retry) {
  if (is_retry) return {.mending_passes = 5, .mending_generosity = 1.3F, .trust = 0.2F, .fairness = 0.008F};
  if (aim == Aim::window) return {.mending_passes = 8, .mending_generosity = 1.25F, .trust = 0.4F};
  // The few lanes that are left after two mendings do better to meet in a retry than to hold up their vectors.
  return {.relaxing_rounds = 2,
          .generosity = 1.37F,
          .mending_passes = 2,
          .narrow_mending_passes = 2,
          .mending_generosity = 1.4F,
          .trust = 0.55F,
          .fairness = 0.015F};
}

Schedule balanced_schedule(Aim aim, bool is_retry) {
  if (aim == Aim::window && is_retry) return {.mending_passes = 8, .narrow_mending_passes = 5, .trust = 0.8F};
  if (aim == Aim::window) {
    return {
        .relaxing_rounds = 2, .mending_passes = 10, .passes_per_mending = 2, .narrow_mending_passes = 4, .trust = 0.7F};
  }
  return {.relaxing_rounds = is_retry ? 0 : 3,
          .generosity = 1.1F,
          .growing_rounds = 2,
          .thinning_rounds = is_retry ? 1 : 3,
          .mending_passes = is_retry ? 6 : 5,
          .passes_per_mending = is_retry ? 1 : 3,
          .narrow_mending_passes = 5,
          .most_coupled_dim = 2,  // In 3D such a pass costs three times as much, for a tenth fewer control points.
          .mending_generosity = is_retry ? 1.05F : 0.75F,
          .trust = is_retry ? 0.8F : 1};
}

}  // namespace

CutSizes cut_sizes(const Track& track, Effort effort) {
  constexpr std::size_t longest_piece = 6144;
  if (effort == Effort::fast) {
    return {std::clamp<std::size_t>(20 * track.grain, 180, longest_piece),
            std::max<std::size_t>(track.grain, track.degree + 1)};
  }
  return {std::clamp<std::size_t>(24 * track.grain, 350, longest_piece), std::max<std::size_t>(2 * track.grain, 24)};
}

Schedule schedule_for(const Track& track, Effort effort, Aim aim, int attempts) {
  const bool is_retry = attempts > 0;
  if (aim == Aim::polish) {
    return {.polishing_trials = kernels::is_tuned(track.shape()) ? 38 : 12, .most_coupled_dim = 3};
  }
  if (attempts >= distinct_attempts) return {.mending_passes = 10, .mending_generosity = 1.25F, .trust = 0.5F};
  Schedule schedule = effort == Effort::fast ? fast_schedule(aim, is_retry) : balanced_schedule(aim, is_retry);
  if (track.against != Against::samples) schedule.fairness = 0;
  if (track.against == Against::polyline && aim == Aim::piece && !is_retry) {
    // Corners need their knots whatever the search does, so it starts with plenty and soon turns to the retry.
    schedule.generosity = 1.3F;
    schedule.thinning_rounds = std::min(schedule.thinning_rounds, 1);
    schedule.mending_passes = 4;
  }
  return schedule;
}

}  // namespace batten::fitting
