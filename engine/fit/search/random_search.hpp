// The effort `best`. A fitted curve is split at its knots into segments of about a dozen spans. A random search
// (kernels/fit/random_search.hpp) tries to replace each by one with fewer spans and the same end conditions. The next
// round splits at other knots. Only certified curves are kept, so the result never has more control points than it
// started with.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// One round of that for one curve.
class RandomSearchRound {
 public:
  RandomSearchRound(PoolVector<Segment> segments, int round);

  /// The segments to search.
  PoolVector<Segment>& trials() { return trials_; }

  /// The curve's segments, with each trial that was solved with no more spans in place of its original.
  PoolVector<Segment> result() const;

  /// Rejects the trials for which `is_wrong` is true. Returns false if there were none.
  template <class Predicate>
  bool reject(Predicate is_wrong) {
    bool any = false;
    for (Segment& trial : trials_) {
      if (!trial.solved || !is_wrong(trial)) continue;
      trial.solved = false;
      any = true;
    }
    return any;
  }

 private:
  void resplit(PoolVector<Segment> segments, int round);
  void add_seam_trial();

  PoolVector<Segment> segments_;
  PoolVector<Segment> trials_;
  std::vector<std::size_t> places_;  ///< Of each trial's original. The trial across the seam has the last segment's.
  double period_ = 0;
};

}  // namespace batten::engine::fit
