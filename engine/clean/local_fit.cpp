#include "engine/clean/local_fit.hpp"

#include <utility>

namespace batten::engine::clean {

LocalFit::LocalFit(const Series& series, std::span<const Index> indices, const double* axis, int degree)
    : series_(&series),
      by_params_(axis == nullptr),
      count_(static_cast<int>(indices.size())),
      origin_(to_vec(series.point(indices[0]), series.dim)) {
  const int dim = series.dim;
  if (by_params_) {
    first_param_ = series.param(indices[0]);
  } else if (const double length = norm(axis, dim); length > 0) {
    for (int d = 0; d < dim; ++d) axis_[d] = axis[d] / length;
  }
  double u[most_points], weights[most_points], residuals[max_dimensions][most_points];
  double basis[most_points], lower[most_points], weighted[most_points], reach = 0;
  for (int i = 0; i < count_; ++i) {
    u[i] = abscissa(indices[i]);
    reach = std::max(reach, u[i] * u[i]);
    weights[i] = series.precision(indices[i]);
    for (int d = 0; d < dim; ++d) residuals[d][i] = series.point(indices[i])[d] - origin_[d];
    basis[i] = 1;
    lower[i] = 0;
  }
  for (int k = 0; k <= degree; ++k) {
    double squared_norm = 0, moment = 0;
    for (int i = 0; i < count_; ++i) {
      weighted[i] = weights[i] * basis[i];
      squared_norm += weighted[i] * basis[i];
      moment += weighted[i] * basis[i] * u[i];
    }
    ratios_[k] = k > 0 ? squared_norm * inverse_norms_[k - 1] : 0;
    if (k > 0 && !(ratios_[k] > 1e-12 * reach && std::isnormal(squared_norm))) break;
    inverse_norms_[k] = 1 / squared_norm;
    shifts_[k] = moment * inverse_norms_[k];
    for (int d = 0; d < dim; ++d) {
      const double coefficient = coefficients_[k][d] = dot(weighted, residuals[d], count_) * inverse_norms_[k];
      for (int i = 0; i < count_; ++i) residuals[d][i] -= coefficient * basis[i];
    }
    for (int i = 0; i < count_; ++i) {
      lower[i] = std::exchange(basis[i], (u[i] - shifts_[k]) * basis[i] - ratios_[k] * lower[i]);
    }
    ++terms_;
  }
  for (int d = 0; d < dim; ++d) {
    for (int i = 0; i < count_; ++i) squared_error_ += weights[i] * residuals[d][i] * residuals[d][i];
  }
}

double LocalFit::abscissa(const double* point) const {
  double sum = 0;
  for (int d = 0; d < series_->dim; ++d) sum += (point[d] - origin_[d]) * axis_[d];
  return sum;
}

LocalFit::Value LocalFit::at(double abscissa) const {
  Value value{.point = origin_};
  double basis = 1, lower = 0, slope = 0, lower_slope = 0;
  for (int k = 0; k < terms_; ++k) {
    for (int d = 0; d < series_->dim; ++d) {
      value.point[d] += coefficients_[k][d] * basis;
      value.slope[d] += coefficients_[k][d] * slope;
    }
    value.variance += basis * basis * inverse_norms_[k];
    value.slope_variance += slope * slope * inverse_norms_[k];
    const double u = abscissa - shifts_[k];
    lower_slope = std::exchange(slope, basis + u * slope - ratios_[k] * lower_slope);
    lower = std::exchange(basis, u * basis - ratios_[k] * lower);
  }
  return value;
}

}  // namespace batten::engine::clean
