// The effort `best`. A fitted curve is split at its knots into segments of about a dozen spans. A random search
// (kernels/fit/random_search.hpp) tries to replace each by one with fewer spans and the same end conditions. The next
// round splits at other knots. Only certified curves are kept, so the result never has more control points than it
// started with.
#pragma once

#include "engine/fit/search/trials.hpp"

namespace batten::engine::fit {

/// The trials of one round.
Trials random_search_trials(PoolVector<Segment> segments, int round);

}  // namespace batten::engine::fit
