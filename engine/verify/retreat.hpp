// Finds where a curve loops or doubles back on a chord.
#pragma once

#include "engine/verify/path.hpp"
#include "engine/verify/subject.hpp"

namespace batten::engine::verify {

/// Measures the way that a curve goes backwards along one chord. Past an end where the data turn aside or back, the
/// curve may swing out and return, so that part does not count.
class Retreats {
 public:
  Retreats(const Subject& subject, const Path& path, std::size_t chord);

  /// The longest way back between two places if that is more than two tolerances, and otherwise 0.
  double between(Position from, Position to) const;

  /// The first place after `from` from which there is no such way back before `to`.
  Position first_clear(Position from, Position to) const;

 private:
  struct Progress {
    double farthest = -HUGE_VAL;
    double longest_back = 0;
  };

  bool runs_on(std::size_t sample, bool forwards) const;
  void follow(Arc arc, Progress& progress, int halvings = 0) const;
  void pass(double along, Progress& progress) const;

  const Subject& subject_;
  const Path& path_;
  Chord chord_;
  double allowed_;
  double least_along_ = 0;
  double most_along_;
};

}  // namespace batten::engine::verify
