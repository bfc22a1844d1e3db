// Looks for the places, in order, at which a curve meets its samples while it keeps to the chords between them.
//
// On each chord the walk stops at the first place within the tolerance of the next sample, since an earlier place
// never leaves less room. Where the curve strays or doubles back first, the walk goes back and meets the sample before
// at its next visit. So a passage is found whenever there is one.
#pragma once

#include <vector>

#include "engine/verify/path.hpp"
#include "engine/verify/subject.hpp"

namespace batten::engine::verify {

struct Passage {
  std::vector<Position> stops;  ///< At both ends of every chord. Empty if there is no passage.
  std::size_t unmet = 0;        ///< Without one: the first sample that no walk could reach.
  double retreat = 0;           ///< How far the curve doubles back before that sample, if that is why.
};

Passage find_passage(const Subject& subject, const Path& path);

/// The first place from `from` on, and before `end_span`, that is within `radius` of `target`.
std::optional<Position> next_visit(const Subject& subject, const Path& path, const Point& target, double radius,
                                   Position from, std::size_t end_span);

}  // namespace batten::engine::verify
