// The effort `best`. A fitted curve is cut at its knots into short pieces, each of which a long search tries to
// replace by one with fewer spans and the same ends. The cuts then move, and it starts again.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/piece.hpp"

namespace batten::fitting {

/// One round of that for one curve.
class Polish {
 public:
  Polish(Array<Piece> pieces, int round);

  /// The pieces to search.
  Array<Piece>& trials() { return trials_; }

  /// The curve's pieces, with each trial that was solved with no more spans in place of its original.
  Array<Piece> result() const;

  /// Gives up the trials for which `is_wrong` is true. Returns false if there were none.
  template <class Predicate>
  bool withdraw(Predicate is_wrong) {
    bool any = false;
    for (Piece& trial : trials_) {
      if (!trial.solved || !is_wrong(trial)) continue;
      trial.solved = false;
      any = true;
    }
    return any;
  }

 private:
  void recut(Array<Piece> pieces, int round);
  void bridge_seam();

  Array<Piece> pieces_;
  Array<Piece> trials_;
  std::vector<std::size_t> places_;  ///< Of each trial's original. The trial across the seam has the last piece's.
  double period_ = 0;
};

}  // namespace batten::fitting
