#pragma once

#include <memory>

#include "io/files/format.hpp"

namespace batten::hdf5 {

/// Writes samples, grids, curves or surfaces as docs/hdf5.md describes.
std::unique_ptr<Sink> open_sink(const WriteRequest& request);

}  // namespace batten::hdf5
