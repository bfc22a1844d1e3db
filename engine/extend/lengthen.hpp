// Extension by a length, for curves and for surfaces.
#pragma once

#include "batten/extend.hpp"

namespace batten::engine::extend {

/// For valid options that have a length.
CurveBatch lengthen_curves(const CurveBatch& curves, const ExtendOptions& options);

}  // namespace batten::engine::extend
