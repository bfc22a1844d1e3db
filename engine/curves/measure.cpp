// Length, curvature and its integrals.
#include <numbers>

#include "batten/toolkit.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {
namespace {

struct Bend {
  double speed;
  double curvature;
};

Bend bend_at(const Curve& curve, double t, Side side = Side::right) {
  const std::vector<double> rows = evaluate(curve, t, 2, side);
  const double* velocity = &rows[curve.dim];
  const double speed = norm(velocity, curve.dim);
  return {speed, std::sqrt(squared_wedge(velocity, velocity + curve.dim, curve.dim)) / (speed * speed * speed)};
}

/// The integral of curvature to the power `power` over arc length.
double curvature_integral(const Curve& curve, int power) {
  double sum = 0;
  for (Curve& span : bezier_spans(curve)) {
    // The integral depends neither on the parameters nor on the position, and both could cost digits.
    span.knots = clamped_knots({}, {0, 1}, span.degree);
    for (std::size_t i = span.control_points.size(); i-- > 0;)
      span.control_points[i] -= span.control_points[i % span.dim];
    const double size = largest_magnitude(span.control_points);
    if (size == 0) continue;
    const auto density = [&](double t) {
      const Bend bend = bend_at(span, t);
      return bend.speed > 0 ? std::pow(bend.curvature, power) * bend.speed : 0;
    };
    sum += integrate(density, 0, 1, 1e-11, size * std::pow(1e-13 / size, power) * (power == 0 ? 0 : 1));
  }
  return sum;
}

}  // namespace

double length(const Curve& curve) { return curvature_integral(curve, 0); }

double curvature(const Curve& curve, double t, Side side) { return bend_at(curve, t, side).curvature; }

double strain_energy(const Curve& curve) { return curvature_integral(curve, 2); }

double rotation_number(const Curve& curve) { return curvature_integral(curve, 1) / (2 * std::numbers::pi); }

}  // namespace batten
