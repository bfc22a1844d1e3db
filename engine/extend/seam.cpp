#include "engine/extend/seam.hpp"

#include <algorithm>

#include "engine/curves/knots.hpp"

namespace batten::engine::extend {
namespace {

/// Lets the rows of one period start `shift` rows later, and repeats them to the column's end.
void rotate_period(std::vector<double>& column, std::size_t width, std::size_t period, std::size_t shift) {
  if (column.empty()) return;
  std::rotate(column.data(), column.data() + shift * width, column.data() + period * width);
  for (std::size_t i = period * width; i < column.size(); ++i) column[i] = column[i - period * width];
}

}  // namespace

Curve close_seam(const Curve& curve, double start) {
  const int degree = curve.degree;
  const Interval range = domain(curve);
  std::vector<double> cycle(curve.knots.begin() + degree, curve.knots.end() - degree - 1);
  // Both ends give the control points that wrap round. Those of the start are kept, so that the original does not move.
  Curve closed = respline(curve, periodic_knots(cycle, range.end, degree), degree);
  const auto first = std::lower_bound(cycle.begin(), cycle.end(), start);
  const std::size_t shift = first - cycle.begin();
  for (auto knot = cycle.begin(); knot != first; ++knot) *knot = range.end + (*knot - range.start);
  std::rotate(cycle.begin(), first, cycle.end());
  closed.knots = periodic_knots(cycle, range.end + (start - range.start), degree);
  rotate_period(closed.control_points, curve.dim, cycle.size(), shift);
  rotate_period(closed.weights, 1, cycle.size(), shift);
  rotate_period(closed.radii, 1, cycle.size(), shift);
  closed.closed = true;
  return closed;
}

}  // namespace batten::engine::extend
