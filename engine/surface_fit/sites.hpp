#pragma once

#include <span>
#include <vector>

#include "engine/surface_fit/knot_search.hpp"

namespace batten::engine::surface_fit {

/// Writes the value of a polynomial spline of any width, and of at most degree 3, to `row`.
void row_at(const Curve& spline, double t, double* row);

/// The parameters at which rows of numbers are given, and the splines that fit such rows. Knots lie on sites, and
/// breaks are site numbers. That keeps every fit well posed, and the one with all breaks interpolates.
class Sites {
 public:
  /// `steps` are the positive distances between neighbours. A periodic direction ends on a repeat of its first row, and
  /// needs four steps.
  Sites(std::span<const double> steps, bool periodic);

  /// From 0 to 1.
  const std::vector<double>& params() const { return params_; }
  std::size_t size() const { return params_.size(); }

  Breaks fewest_breaks() const;
  Breaks all_breaks() const;

  /// The least-squares spline, with `rows` as [size(), width]. Unless periodic, it has the first and last row as ends.
  /// `weights` has one for each site, or none.
  Curve fit(const Breaks& breaks, std::span<const double> rows, std::span<const double> weights = {}) const;

  /// A spline's values at the sites, as [size(), width].
  std::vector<double> values_of(const Curve& spline) const;

  /// The worst of `errors`, which has one for each site, in each span.
  static SpanErrors by_span(const Breaks& breaks, std::span<const double> errors);

 private:
  std::vector<double> knots_on(const Breaks& breaks) const;

  std::vector<double> params_{0};
  bool periodic_;
  int degree_;
};

}  // namespace batten::engine::surface_fit
