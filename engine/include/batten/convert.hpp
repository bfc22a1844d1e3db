// Other forms of the same curves and surfaces.
#pragma once

#include <optional>

#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// The steps run in this order. None changes the parameters.
struct ConvertOptions {
  std::optional<int> degree;       ///< Raises the degree to this. A spline of a higher degree fails.
  std::optional<double> simplify;  ///< Removes knots while the spline moves by at most this. See the measure "moved".
  bool bezier = false;             ///< Repeats every inner knot as often as the degree.
};

/// Checks each spline and converts it. Names and measures carry over, and "max_error" grows by what was moved.
CurveBatch convert(const CurveBatch& curves, const ConvertOptions& options = {});
SurfaceBatch convert(const SurfaceBatch& surfaces, const ConvertOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
