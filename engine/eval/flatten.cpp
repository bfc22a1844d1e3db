// A Bézier curve lies in the hull of its control points, so it is as near to its chord as they are. A piece that is not
// near enough is cut into as many equal parts as should be, since the distance falls with the square of the length.
#include <fmt/core.h>

#include <numbers>

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/points.hpp"
#include "engine/eval/eval.hpp"

namespace batten {
namespace {

/// How far the control points are from the chord. A disk's centre distance plus its radius difference is at most
/// sqrt(2) times the distance with the radius as a coordinate.
double hull_thickness(const Curve& piece) {
  const std::size_t width = piece.dim + (piece.radii.empty() ? 0 : 1);
  const auto offset = [&](std::size_t i, std::size_t c) {
    const std::size_t dim = piece.dim;
    return c < dim ? piece.control_points[i * dim + c] - piece.control_points[c] : piece.radii[i] - piece.radii[0];
  };
  double chord[max_dimensions + 1];
  double point[max_dimensions + 1];
  for (std::size_t c = 0; c < width; ++c) chord[c] = offset(piece.degree, c);
  const double squared_length = dot_product(chord, chord, width);
  double worst = 0;
  for (int i = 1; i < piece.degree; ++i) {
    for (std::size_t c = 0; c < width; ++c) point[c] = offset(i, c);
    const double along = squared_length > 0 ? std::clamp(dot_product(point, chord, width) / squared_length, 0., 1.) : 0;
    for (std::size_t c = 0; c < width; ++c) point[c] -= along * chord[c];
    worst = std::max(worst, vector_length(point, width));
  }
  return piece.radii.empty() ? worst : std::numbers::sqrt2 * worst;
}

[[noreturn]] void refuse_flattening(double tol, const char* cause) {
  throw Failure(Status::tolerance_unreachable, fmt::format("a polyline within {} would need {}", tol, cause));
}

/// Appends the parameters of a Bézier curve but its first.
void flatten_piece(const Curve& piece, double tol, std::vector<double>& params) {
  const Interval range = domain(piece);
  const double thickness = hull_thickness(piece);
  if (thickness <= tol) return params.push_back(range.end);
  const double wanted = std::max(2.0, std::ceil(1.1 * std::sqrt(thickness / tol)));
  if (!(wanted + params.size() <= max_samples_per_curve)) refuse_flattening(tol, "more than 20 million samples");
  // A long piece is cut coarsely first, so that the parts follow its curvature.
  const int parts = wanted > 8 ? 4 : static_cast<int>(wanted);
  double start = range.start;
  for (int part = 1; part <= parts; ++part) {
    const double end = part < parts ? range.start + (range.end - range.start) * part / parts : range.end;
    if (!(start < end)) refuse_flattening(tol, "steps below the rounding of the knots");
    flatten_piece(respline(piece, clamped_knots({}, {start, end}, piece.degree), piece.degree), tol, params);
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
    flatten_piece(span, tol, params);
  }
  return params;
}

}  // namespace batten
