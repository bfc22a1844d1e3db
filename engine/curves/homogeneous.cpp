#include "engine/curves/homogeneous.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"

namespace batten {

void lift_point(const Curve& curve, std::size_t index, double* row) {
  const double weight = curve.weights.empty() ? 1 : curve.weights[index];
  for (int c = 0; c < curve.dim; ++c) *row++ = weight * curve.control_points[index * curve.dim + c];
  if (!curve.radii.empty()) *row++ = weight * curve.radii[index];
  if (!curve.weights.empty()) *row = weight;
}

Curve lift(const Curve& curve) {
  const int width = columns_of(curve).width();
  if (width == curve.dim) return curve;
  Curve lifted{.degree = curve.degree, .dim = width, .knots = curve.knots, .closed = curve.closed};
  const std::size_t count = curve.size();
  lifted.control_points.resize(count * width);
  for (std::size_t i = 0; i < count; ++i) lift_point(curve, i, &lifted.control_points[i * width]);
  return lifted;
}

Curve project(Curve lifted, Columns columns) {
  if (columns.width() == columns.dim) return lifted;
  const std::size_t count = lifted.size();
  Curve curve{.degree = lifted.degree, .dim = columns.dim, .knots = std::move(lifted.knots), .closed = lifted.closed};
  curve.control_points.reserve(count * columns.dim);
  for (std::size_t i = 0; i < count; ++i) {
    const double* row = &lifted.control_points[i * lifted.dim];
    const double weight = columns.weight ? row[lifted.dim - 1] : 1;
    if (!(weight > 0)) {
      throw Failure(Status::no_solution, fmt::format("weight {} would be {:.3g}, which is not positive", i, weight));
    }
    for (int c = 0; c < columns.dim; ++c) curve.control_points.push_back(row[c] / weight);
    if (columns.radius) curve.radii.push_back(row[columns.dim] / weight);
    if (columns.weight) curve.weights.push_back(weight);
  }
  return curve;
}

void divide_by_weight(double* rows, int derivatives, std::size_t width) {
  const double* weight = rows + width - 1;
  for (int k = 0; k <= derivatives; ++k) {
    for (std::size_t c = 0; c + 1 < width; ++c) {
      double value = rows[k * width + c];
      for (int i = 1; i <= k; ++i) value -= binomial(k, i) * weight[i * width] * rows[(k - i) * width + c];
      rows[k * width + c] = value / weight[0];
    }
  }
}

void multiply_by_weight(double* rows, int derivatives, std::size_t width) {
  const double* weight = rows + width - 1;
  for (int k = derivatives; k >= 0; --k) {
    for (std::size_t c = 0; c + 1 < width; ++c) {
      double value = 0;
      for (int i = 0; i <= k; ++i) value += binomial(k, i) * weight[i * width] * rows[(k - i) * width + c];
      rows[k * width + c] = value;
    }
  }
}

}  // namespace batten
