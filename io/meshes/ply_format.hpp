#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "io/files/format.hpp"

namespace batten {

struct VertexDeviation {
  std::array<std::uint8_t, 3> colour;
  float distance;  ///< It is written as "quality", which mesh viewers show as a scalar field.
};

/// A PLY writer that adds one of `deviations`, which must outlive it, to each vertex.
std::unique_ptr<Sink> coloured_ply_sink(const WriteRequest& request, std::span<const VertexDeviation> deviations);

}  // namespace batten
