// Searches that start from a curve that is already fitted, and replace parts of it.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// The solved segments of a curve, and copies of some of them to search again from their present knots.
class Trials {
 public:
  explicit Trials(PoolVector<Segment> segments);

  const PoolVector<Segment>& originals() const { return segments_; }

  void add(std::size_t segment);

  /// One trial for the last and the first segment of a closed curve, which must be two that `can_merge`. The curve
  /// starts on the knot at its seam, so that knot stays on the row of the first sample.
  void add_across_seam();

  PoolVector<Segment>& trials() { return trials_; }

  /// The curve's segments, with each solved trial in place of its original. Unless `may_grow`, only if it has no more
  /// spans.
  PoolVector<Segment> result(bool may_grow) const;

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

  /// Rejects the trials that have a kink where the curve had none.
  void reject_new_kinks();

 private:
  PoolVector<Segment> segments_;
  PoolVector<Segment> trials_;
  std::vector<std::size_t> places_;  ///< Of each trial's original. The trial across the seam has the last segment's.
  double period_;
};

/// True if two neighbours meet smoothly, and neither has fallen back.
bool can_merge(const Segment& segment, const Segment& next);

}  // namespace batten::engine::fit
