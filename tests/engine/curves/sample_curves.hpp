// Curves for the toolkit's tests.
#pragma once

#include <cmath>
#include <random>
#include <vector>

#include "batten/splines.hpp"

namespace batten::test {

/// A circle about the origin, as four rational quadratic arcs over 0 to 4.
inline Curve rational_circle(double radius) {
  const double w = std::sqrt(0.5);
  Curve circle{.degree = 2,
               .dim = 2,
               .knots = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4},
               .control_points = {1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1, 1, 0},
               .weights = {1, w, 1, w, 1, w, 1, w, 1}};
  for (double& coordinate : circle.control_points) coordinate *= radius;
  return circle;
}

enum class Form { clamped, unclamped, periodic };

/// A 3D curve on uneven knots, one of which is double above degree 1.
inline Curve random_curve(int degree, Form form, bool rational, bool disk = false) {
  std::mt19937 random(8 * degree + 2 * static_cast<int>(form) + (rational ? 1 : 0));
  const auto between = [&](double low, double high) { return low + (high - low) * std::ldexp(random(), -32); };
  const int spans = 6;
  const int count = spans + degree;
  const int distinct = form == Form::periodic ? spans : count;
  const auto column = [&](int width, double low, double high) {
    std::vector<double> values(count * width);
    for (int i = 0; i < count * width; ++i)
      values[i] = i < distinct * width ? between(low, high) : values[i - distinct * width];
    return values;
  };
  Curve curve{.degree = degree, .dim = 3, .knots = {-1}, .closed = form == Form::periodic};
  std::vector<double> steps(spans);
  for (double& step : steps) step = between(0.5, 2);
  if (degree > 1) steps[(degree + 2) % spans] = 0;
  for (int i = 0; i < count + degree; ++i) {
    const bool outside = i < degree || i >= count;
    curve.knots.push_back(curve.knots.back() + (outside && form == Form::clamped ? 0 : steps[i % spans]));
  }
  curve.control_points = column(3, -1, 1);
  if (rational) curve.weights = column(1, 0.5, 2);
  if (disk) curve.radii = column(1, 0.1, 0.3);
  return curve;
}

/// Degrees 1 to 7 in every form, plain and rational. The rational ones of odd degree have radii.
inline std::vector<Curve> assorted_curves() {
  std::vector<Curve> curves;
  for (int degree = 1; degree <= 7; ++degree) {
    for (const Form form : {Form::clamped, Form::unclamped, Form::periodic}) {
      curves.push_back(random_curve(degree, form, false));
      curves.push_back(random_curve(degree, form, true, degree % 2 == 1));
    }
  }
  return curves;
}

}  // namespace batten::test
