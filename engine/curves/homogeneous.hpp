// Rational and disk curves as plain polynomial curves of a higher dimension.
#pragma once

#include <cstddef>

#include "batten/splines.hpp"

namespace batten {

/// What the columns of a lifted curve mean: the coordinates, then the radius if any, then the weight if any.
/// With a weight, the other columns are multiplied by it.
struct Columns {
  int dim = 0;
  bool radius = false;
  bool weight = false;

  int width() const { return dim + (radius ? 1 : 0) + (weight ? 1 : 0); }
};

inline Columns columns_of(const Curve& curve) { return {curve.dim, !curve.radii.empty(), !curve.weights.empty()}; }

/// Control point `index` in homogeneous coordinates: columns_of(curve).width() values.
void lift_point(const Curve& curve, std::size_t index, double* row);

/// The curve in homogeneous coordinates, with no weights or radii of its own.
Curve lift(const Curve& curve);

/// Undoes `lift`. Throws Failure with `no_solution` if a weight is not positive.
Curve project(Curve lifted, Columns columns);

/// Turns [derivatives + 1, width] derivatives of a lifted curve, whose last column is the weight, into those of the
/// quotient, in place. The last column stays as it is.
void divide_by_weight(double* rows, int derivatives, std::size_t width);

/// Undoes `divide_by_weight`.
void multiply_by_weight(double* rows, int derivatives, std::size_t width);

}  // namespace batten
