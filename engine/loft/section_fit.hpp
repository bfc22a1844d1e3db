#pragma once

#include "engine/loft/section_errors.hpp"

namespace batten::engine::loft {

struct SectionFit {
  std::vector<double> control_points;  ///< [knots.size(), 3]
  std::vector<double> params;          ///< Where the curve passes each sample.
  surface_fit::SpanErrors excess;
};

/// The least-squares curve of one section on the shared knots. `taut` marks the gaps in which it has to follow the
/// chord, and gains those in which it crosses itself.
SectionFit fit_section(const Section& section, const SharedKnots& knots, SectionTolerance tolerance,
                       std::vector<bool>& taut);

}  // namespace batten::engine::loft
