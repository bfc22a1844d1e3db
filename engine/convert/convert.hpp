#pragma once

#include "batten/convert.hpp"

namespace batten {

/// Throws OptionError if the options break a constraint.
void validate(const ConvertOptions& options);

}  // namespace batten
