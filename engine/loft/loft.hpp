#pragma once

#include "batten/loft.hpp"

namespace batten::engine::loft {

/// `batten::loft` of samples that stand for other sections, and are up to `deviation` from them. That is taken from
/// the tolerance, and added to the errors.
SurfaceBatch loft_sections(const SampleBatch& sections, const LoftOptions& options, double deviation);

}  // namespace batten::engine::loft
