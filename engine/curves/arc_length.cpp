#include "engine/curves/arc_length.hpp"

#include <algorithm>
#include <cmath>

#include "engine/curves/evaluate.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {

std::optional<double> param_at_length(const Curve& curve, double from, double length) {
  constexpr int most_steps = 60;
  constexpr double precision = 1e-10;
  Evaluator evaluator(curve, 1);
  const auto speed = [&](double t) { return norm(evaluator.at(t) + evaluator.width(), curve.dim); };
  const auto between = [&](double a, double b) {
    return integrate(speed, std::min(a, b), std::max(a, b), precision, precision * std::abs(length));
  };
  std::vector<double> stops = breakpoints(curve);
  std::erase_if(stops, [&](double stop) { return (stop - from) * length <= 0; });
  if (length < 0) std::ranges::reverse(stops);
  double left = std::abs(length);
  for (const double stop : stops) {
    const double whole = between(from, stop);
    if (whole < left) {
      left -= whole;
      from = stop;
      continue;
    }
    // Newton's method on the share of the span, kept within a bracket.
    double low = 0, high = 1, share = left / whole;
    for (int step = 0; step < most_steps; ++step) {
      const double t = std::lerp(from, stop, share), excess = between(from, t) - left;
      if (std::abs(excess) <= precision * std::abs(length)) break;
      (excess > 0 ? high : low) = share;
      share -= excess / (speed(t) * std::abs(stop - from));
      if (!(share > low && share < high)) share = (low + high) / 2;
    }
    return std::lerp(from, stop, share);
  }
  return std::nullopt;
}

}  // namespace batten
