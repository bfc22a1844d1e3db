// What a fit tells its user beside the curves: which flag would give a better result, and which input it ignored.
#pragma once

#include <span>

#include "engine/fit/prepare/polyline.hpp"

namespace batten::engine::fit {

/// Ways in which a curve keeps the contract, and may still not be what its user wants.
struct Advice {
  bool bulges = false;
  bool rounds_corners = false;
  bool follows_noise = false;
};

/// These are quick heuristics, which aim to speak only where the case is plain. `max_bulge` is in the user's units.
Advice advise(const Polyline& polyline, const Curve& curve, double max_bulge, const FitOptions& options);

void add_notes(std::span<const Advice> advice, Report& report);

void warn_of_ignored_input(const SampleBatch& samples, const FitOptions& options, Report& report);

}  // namespace batten::engine::fit
