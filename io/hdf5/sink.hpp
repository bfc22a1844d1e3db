#pragma once

#include <memory>

#include "io/files/format.hpp"

namespace batten::io::hdf5 {

/// Writes samples, grids, curves or surfaces as docs/hdf5.md describes.
std::unique_ptr<Sink> open_sink(const WriteRequest& request);

}  // namespace batten::io::hdf5
