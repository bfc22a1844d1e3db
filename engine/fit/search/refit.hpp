// Cures the faults that the certificate finds, without touching the rest of the curve.
//
// A fresh search would move all knots, and could make as many new faults as it cures. So the curve is split at its
// knots a few spans before and after each fault, and only that part is searched again, under tighter limits.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "engine/fit/search/trials.hpp"

namespace batten::engine::fit {

/// True if one of the samples `faults`, which are in order, lies in a segment or on the chords that its ends lie on.
bool has_fault(const Segment& segment, std::span<const std::size_t> faults);

/// The trials round the faults. Nothing if they cannot be kept apart from the rest: then the curve is short, and
/// must be fitted again as a whole. With `adds_rows`, the gaps that have a fault are bisected, so
/// that the search sees what it overlooked.
std::optional<Trials> refit_trials(PoolVector<Segment> segments, std::span<const std::size_t> faults, bool adds_rows);

}  // namespace batten::engine::fit
