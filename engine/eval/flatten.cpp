// A Bézier curve lies in the hull of its control points, so it is as near to its chord as they are. An arc that is not
// near enough is cut into as many equal parts as should be, since the distance falls with the square of the length.
#include <fmt/core.h>

#include <numbers>

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/eval/eval.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::eval {
namespace {

/// How far the control points are from the chord. A disk's centre distance plus its radius difference is at most
/// sqrt(2) times the distance with the radius as a coordinate.
double hull_thickness(const Curve& arc) {
  const std::size_t width = arc.dim + (arc.radii.empty() ? 0 : 1);
  const auto offset = [&](std::size_t i, std::size_t c) {
    const std::size_t dim = arc.dim;
    return c < dim ? arc.control_points[i * dim + c] - arc.control_points[c] : arc.radii[i] - arc.radii[0];
  };
  double chord[max_dimensions + 1];
  double point[max_dimensions + 1];
  for (std::size_t c = 0; c < width; ++c) chord[c] = offset(arc.degree, c);
  const double squared_length = dot(chord, chord, width);
  double worst = 0;
  for (int i = 1; i < arc.degree; ++i) {
    for (std::size_t c = 0; c < width; ++c) point[c] = offset(i, c);
    const double along = squared_length > 0 ? std::clamp(dot(point, chord, width) / squared_length, 0., 1.) : 0;
    for (std::size_t c = 0; c < width; ++c) point[c] -= along * chord[c];
    worst = std::max(worst, norm(point, width));
  }
  return arc.radii.empty() ? worst : std::numbers::sqrt2 * worst;
}

[[noreturn]] void refuse_flattening(double tol, const char* cause) {
  throw Failure(Status::tolerance_unreachable, fmt::format("a polyline within {} would need {}", tol, cause));
}

/// Appends the parameters of a Bézier curve but its first.
void flatten_arc(const Curve& arc, double tol, std::vector<double>& params) {
  const Interval range = domain(arc);
  const double thickness = hull_thickness(arc);
  if (thickness <= tol) return params.push_back(range.end);
  const double wanted = std::max(2.0, std::ceil(1.1 * std::sqrt(thickness / tol)));
  if (!(wanted + params.size() <= max_samples_per_curve)) refuse_flattening(tol, "more than 20 million samples");
  // A long arc is cut coarsely first, so that the parts follow its curvature.
  const int parts = wanted > 8 ? 4 : static_cast<int>(wanted);
  double start = range.start;
  for (int part = 1; part <= parts; ++part) {
    const double end = part < parts ? range.start + (range.end - range.start) * part / parts : range.end;
    if (!(start < end)) refuse_flattening(tol, "steps below the rounding of the knots");
    flatten_arc(respline(arc, clamped_knots({}, {start, end}, arc.degree), arc.degree), tol, params);
    start = end;
  }
}

}  // namespace

std::vector<double> flattening_parameters(const Curve& curve, double tol) {
  if (tol < 16 * double_epsilon * largest_magnitude(curve.control_points)) {
    refuse_flattening(tol, "more digits than the coordinates have");
  }
  std::vector<double> params;
  for (const Curve& span : bezier_spans(curve)) {
    const auto [first, last] = std::equal_range(curve.knots.begin(), curve.knots.end(), span.knots.front());
    if (params.empty() || last - first > curve.degree) params.push_back(span.knots.front());
    flatten_arc(span, tol, params);
  }
  return params;
}

}  // namespace batten::engine::eval
