#pragma once

#include "batten/hermite.hpp"

namespace batten {

/// Throws OptionError if the options break a constraint.
void validate(const HermiteOptions& options);

}  // namespace batten
