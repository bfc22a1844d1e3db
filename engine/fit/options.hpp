#pragma once

#include "batten/fit.hpp"

namespace batten::fitting {

inline constexpr double default_rel_tol = 1e-3;

/// The options with a tolerance filled in. Throws OptionError if they break a constraint.
FitOptions validated(FitOptions options);

}  // namespace batten::fitting
