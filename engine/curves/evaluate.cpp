#include "engine/curves/evaluate.hpp"

#include <fmt/core.h>

#include "engine/curves/basis.hpp"
#include "engine/curves/validate.hpp"

namespace batten {
namespace {

/// Columns `first` to `first + count` of the point and its derivatives, where the radius follows the coordinates.
std::vector<double> evaluate_columns(const Curve& curve, double t, int derivatives, Side side, int first, int count) {
  Evaluator evaluator(curve, derivatives);
  const double* row = evaluator.at(t, side) + first;
  std::vector<double> values;
  values.reserve((static_cast<std::size_t>(derivatives) + 1) * count);
  for (int k = 0; k <= derivatives; ++k) {
    values.insert(values.end(), row + k * evaluator.width(), row + k * evaluator.width() + count);
  }
  return values;
}

}  // namespace

Evaluator::Evaluator(const Curve& curve, int derivatives)
    : curve_(curve), columns_(columns_of(curve)), derivatives_(derivatives) {
  validate_counts(curve);
  if (derivatives < 0) throw OptionError(fmt::format("derivatives must be 0 or more, not {}", derivatives));
  const std::size_t order = curve.degree + 1;
  const std::size_t rows = static_cast<std::size_t>(derivatives) + 1;
  scratch_.resize(rows * width() + rows * order + order * width());
}

const double* Evaluator::at(double t, Side side) {
  const std::size_t width = columns_.width();
  const std::size_t order = curve_.degree + 1;
  const std::size_t rows = static_cast<std::size_t>(derivatives_) + 1;
  double* values = scratch_.data();
  double* basis = values + rows * width;
  double* points = basis + rows * order;

  const std::size_t span = find_span(curve_.knots, curve_.degree, t, side);
  basis_functions(curve_.knots, curve_.degree, span, t, derivatives_, basis);
  for (std::size_t i = 0; i < order; ++i) lift_point(curve_, span + 1 - order + i, points + i * width);
  combine_rows(basis, order, points, width, values);
  // Derivatives ignore an offset, and would lose digits to a large one.
  for (std::size_t i = rows > 1 ? order : 0; i-- > 0;) {
    for (std::size_t c = 0; c < width; ++c) points[i * width + c] -= points[c];
  }
  for (std::size_t k = 1; k < rows; ++k) combine_rows(basis + k * order, order, points, width, values + k * width);
  if (columns_.weight) divide_by_weight(values, derivatives_, width);
  return values;
}

std::vector<double> evaluate(const Curve& curve, double t, int derivatives, Side side) {
  return evaluate_columns(curve, t, derivatives, side, 0, curve.dim);
}

std::vector<double> evaluate_radius(const Curve& curve, double t, int derivatives, Side side) {
  if (curve.radii.empty()) throw Error("the curve has no radii");
  return evaluate_columns(curve, t, derivatives, side, curve.dim, 1);
}

}  // namespace batten
