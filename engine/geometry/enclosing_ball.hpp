#pragma once

#include <span>

#include "engine/geometry/vectors.hpp"

namespace batten {

/// The centre of the smallest ball round some points, to about a millionth of its radius.
VecN enclosing_centre(std::span<const VecN> points, int dim);

}  // namespace batten
