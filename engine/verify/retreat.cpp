#include "engine/verify/retreat.hpp"

namespace batten::engine::verify {

Retreats::Retreats(const Subject& subject, const Path& path, std::size_t chord)
    : subject_(subject),
      path_(path),
      chord_(subject.chord(chord)),
      allowed_(2 * subject.tol + 4 * subject.slack),
      most_along_(chord_.length()) {
  if (chord_.length() <= allowed_) return;
  if (runs_on(chord, false)) least_along_ = -HUGE_VAL;
  if (runs_on(chord + 1, true)) most_along_ = HUGE_VAL;
}

double Retreats::between(Position from, Position to) const {
  if (chord_.length() <= allowed_) return 0;
  Progress progress;
  for (Position at = from; at < to; at = {at.span + 1, 0}) {
    follow(path_.arc(at.span, at.share, at.span == to.span ? to.share : 1), progress);
  }
  return progress.longest_back > allowed_ ? progress.longest_back : 0;
}

Position Retreats::first_clear(Position from, Position to) const {
  constexpr int bisections = 30;
  Position clear = to;
  while (clear.span > from.span && between({clear.span, 0}, to) == 0) clear = {clear.span - 1, 1};
  double low = clear.span == from.span ? from.share : 0;
  for (int step = 0; step < bisections; ++step) {
    const double middle = (low + clear.share) / 2;
    (between({clear.span, middle}, to) > 0 ? low : clear.share) = middle;
  }
  return clear;
}

/// True if the data go on from an end of the chord within 60 degrees of its line. Samples that stay near the end say
/// nothing of that.
bool Retreats::runs_on(std::size_t sample, bool forwards) const {
  constexpr int most_steps = 64;
  const Point end = subject_.sample(sample);
  for (int step = 0; step < most_steps && sample != (forwards ? subject_.chords() : 0); ++step) {
    const Point next = subject_.sample(forwards ? ++sample : --sample);
    const double apart = subject_.space.separation(end, next), along = chord_.along(next) - chord_.along(end);
    if (apart > subject_.tol) return (forwards ? along : -along) > apart / 2;
  }
  return false;
}

void Retreats::follow(Arc arc, Progress& progress, int halvings) const {
  double forwards = 0;
  double backwards = 0;
  double last = chord_.along(arc.point(0));
  pass(last, progress);
  for (int k = 1; k <= arc.degree(); ++k) {
    const double step = chord_.along(arc.point(k)) - last;
    (step > 0 ? forwards : backwards) += std::abs(step);
    last += step;
  }
  // An arc turns back no more than its control polygon does.
  const double precision = subject_.tol / 64 + subject_.slack;
  if (!(std::min(forwards, backwards) > precision) || halvings == 32) return pass(last, progress);
  follow(arc.take_first_half(), progress, halvings + 1);
  follow(arc, progress, halvings + 1);
}

void Retreats::pass(double along, Progress& progress) const {
  along = std::clamp(along, least_along_, most_along_);
  progress.farthest = std::max(progress.farthest, along);
  progress.longest_back = std::max(progress.longest_back, progress.farthest - along);
}

}  // namespace batten::engine::verify
