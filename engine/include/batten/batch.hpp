#pragma once

#include <variant>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// Anything that a file holds or an operation makes.
using Batch = std::variant<SampleBatch, CurveBatch, SurfaceBatch, GridBatch, MeshBatch>;

/// The alternatives of Batch, in the same order.
enum class Kind { samples, curves, surfaces, grids, meshes };

inline Kind kind_of(const Batch& batch) { return static_cast<Kind>(batch.index()); }

}  // namespace batten
#pragma GCC visibility pop
