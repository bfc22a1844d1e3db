// Files of bare points hold curves or clouds, and do not say which.
#pragma once

#include "batten/samples.hpp"
#include "io/files/format.hpp"

namespace batten {

/// Warns, pointing to `slice`, if the first curve looks like a cloud rather than points in order along a curve.
void warn_if_cloud(const SampleBatch& samples, const std::string& file, const Warn& warn);

/// All the points as one cloud. Plane points get z = 0. Throws Error for any other dimension.
MeshBatch as_cloud(SampleBatch samples, const std::filesystem::path& path);

}  // namespace batten
