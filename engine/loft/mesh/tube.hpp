// The parts of a mesh that one surface each can follow: its branches and holes, from step to step.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/loft/mesh/loops.hpp"

namespace batten::engine::loft {

/// Two or more like loops, from the lowest. If they are open, it is a sheet.
struct Tube {
  std::vector<Loop> loops;
  std::vector<double> steps;      ///< The largest distance in space from each loop to the next.
  std::array<bool, 2> is_free{};  ///< Whether no other tube meets it, at its bottom and at its top.

  bool closed() const { return loops[0].closed; }
  double height() const { return loops.back().height() - loops[0].height(); }
  /// Whether loop k is well away from the one before, at nearly the same height.
  bool jumps_before(std::size_t k, double tol) const {
    return k > 0 && steps[k - 1] > 3 * tol && loops[k].height() - loops[k - 1].height() < 0.9 * tol;
  }
};

/// The tube with its ends at these heights, which are near those that it has.
Tube part_between(const Tube& tube, double bottom, double top, double tol);

/// The parts below and above a place near one of its loops, or nothing if one would be too low.
std::optional<std::array<Tube, 2>> cut_in_two(const Tube& tube, std::size_t loop, double tol);

/// One of a tube's loops, drawn out between two heights.
Tube prism_of(const Tube& tube, double bottom, double top, double tol);

}  // namespace batten::engine::loft
