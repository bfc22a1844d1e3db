// How long each effort searches.
#pragma once

#include "engine/fit/track.hpp"
#include "kernels/fit/search.hpp"

namespace batten::fitting {

/// What a search is for.
enum class Aim {
  window,  ///< Any curve that passes, to take a junction from.
  piece,   ///< A part of the result.
  polish,  ///< A part with fewer spans than it has.
};

/// The effort `best` moves its cuts this many times.
inline constexpr int polishing_rounds = 6;

struct CutSizes {
  std::size_t piece_rows;   ///< At most. Longer pieces have fewer junctions, but leave the cache and fail more often.
  std::size_t half_window;  ///< The rows on either side of a junction that its jet is taken from.
};

CutSizes cut_sizes(const Track& track, Effort effort);

/// Searches after this many failed ones all have the same schedule.
inline constexpr int distinct_attempts = 2;

/// `attempts` searches have failed. A retry starts from the knots of the last, on more rows.
kernels::Schedule schedule_for(const Track& track, Effort effort, Aim aim, int attempts);

}  // namespace batten::fitting
