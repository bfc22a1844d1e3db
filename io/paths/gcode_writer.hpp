// Curves as the moves of a G-code program: G0 to each start, and then G1, G2 and G3.
#pragma once

#include <memory>

#include "io/files/format.hpp"

namespace batten {

std::unique_ptr<Sink> write_gcode(const WriteRequest& request);

}  // namespace batten
