#pragma once

#include "batten/interpolate.hpp"

namespace batten {

/// Throws OptionError if the options break a constraint.
void validate(const InterpolateOptions& options);

}  // namespace batten
