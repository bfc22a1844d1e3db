#pragma once

#include <span>

#include "engine/clean/series.hpp"

namespace batten::engine::clean {

/// The weighted least-squares polynomial through a few points of a series, by orthogonal polynomials (Forsythe 1957).
/// Its abscissa is the parameter, or else the distance along an axis, and then it misses the points only across that.
class LocalFit {
 public:
  static constexpr int most_degree = 4;
  static constexpr std::size_t most_points = 80;

  /// `axis` is a direction of any length, or null for the series' parameter. The degree is lowered if the abscissae
  /// are too few for it.
  LocalFit(const Series& series, std::span<const Index> indices, const double* axis, int degree);

  /// The abscissa of a point of the series, or of any point if there is an axis.
  double abscissa(Index i) const { return by_params_ ? series_->param(i) - first_param_ : abscissa(series_->point(i)); }
  double abscissa(const double* point) const;

  struct Value {
    VecN point{};
    VecN slope{};
    double variance = 0;  ///< Of a coordinate of the point, over that of the noise.
    double slope_variance = 0;
  };
  Value at(double abscissa) const;

  /// The weighted sum of the squared residuals, and its degrees of freedom in each direction.
  double squared_error() const { return squared_error_; }
  int freedom() const { return count_ - terms_; }

 private:
  const Series* series_;
  bool by_params_;
  int count_;
  int terms_ = 0;
  double first_param_ = 0;
  double squared_error_ = 0;
  VecN origin_, axis_{};
  /// p[k + 1](u) = (u - shifts[k]) p[k](u) - ratios[k] p[k - 1](u)
  std::array<double, most_degree + 1> shifts_{}, ratios_{}, inverse_norms_{};
  std::array<VecN, most_degree + 1> coefficients_;
};

}  // namespace batten::engine::clean
