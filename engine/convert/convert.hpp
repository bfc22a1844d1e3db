#pragma once

#include "batten/convert.hpp"

namespace batten::engine::convert {

/// Throws OptionError if the options break a constraint.
void validate(const ConvertOptions& options);

/// `batten::convert`, on the calling thread.
CurveBatch convert_curves(const CurveBatch& curves, const ConvertOptions& options);
SurfaceBatch convert_surfaces(const SurfaceBatch& surfaces, const ConvertOptions& options);

}  // namespace batten::engine::convert
