#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/validate.hpp"

namespace batten {
namespace {

/// Columns `first` to `first + count` of the point and its derivatives, where the radius follows the coordinates.
std::vector<double> evaluate_columns(const Curve& curve, double t, int derivatives, Side side, int first, int count) {
  validate_counts(curve);
  if (derivatives < 0) throw OptionError(fmt::format("derivatives must be 0 or more, not {}", derivatives));
  const Columns columns = columns_of(curve);
  const std::size_t width = columns.width();
  const std::size_t order = curve.degree + 1;
  const std::size_t rows = static_cast<std::size_t>(derivatives) + 1;
  std::vector<double> values(rows * width + rows * order + order * width);
  double* basis = values.data() + rows * width;
  double* points = basis + rows * order;

  const std::size_t span = find_span(curve.knots, curve.degree, t, side);
  basis_functions(curve.knots, curve.degree, span, t, derivatives, basis);
  for (std::size_t i = 0; i < order; ++i) lift_point(curve, span + 1 - order + i, points + i * width);
  combine_rows(basis, order, points, width, values.data());
  // Derivatives ignore an offset, and would lose digits to a large one.
  for (std::size_t i = order * width; i-- > 0;) points[i] -= points[i % width];
  for (std::size_t k = 1; k < rows; ++k) combine_rows(basis + k * order, order, points, width, &values[k * width]);
  if (columns.weight) divide_by_weight(values.data(), derivatives, width);

  for (std::size_t k = 0; k < rows; ++k) {
    for (int c = 0; c < count; ++c) values[k * count + c] = values[k * width + first + c];
  }
  values.resize(rows * count);
  return values;
}

}  // namespace

std::vector<double> evaluate(const Curve& curve, double t, int derivatives, Side side) {
  return evaluate_columns(curve, t, derivatives, side, 0, curve.dim);
}

std::vector<double> evaluate_radius(const Curve& curve, double t, int derivatives, Side side) {
  if (curve.radii.empty()) throw Error("the curve has no radii");
  return evaluate_columns(curve, t, derivatives, side, curve.dim, 1);
}

}  // namespace batten
