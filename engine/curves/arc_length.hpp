#pragma once

#include <optional>

#include "batten/splines.hpp"

namespace batten {

/// The parameter of a valid curve that is `length` along it from `from`, or back along it if that is negative. Nothing
/// if the curve ends first.
std::optional<double> param_at_length(const Curve& curve, double from, double length);

}  // namespace batten
