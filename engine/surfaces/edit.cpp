// Changes of knots and degree, each the curve's own algorithm run on whole lines of the net.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/curves/homogeneous.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/box.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

/// Applies `edit` along one direction. The net keeps its bits if the knots stay the same.
template <class Edit>
Surface edit_lines(const Surface& surface, Direction direction, const Edit& edit) {
  const Curve lines = edit(lines_along(surface, direction));
  return lines.knots == knots_along(surface, direction) ? surface : with_lines(surface, direction, lines);
}

template <class Edit>
Surface edit_both_ways(const Surface& surface, const Edit& edit) {
  validate(surface);
  return edit_lines(edit_lines(surface, Direction::u, edit), Direction::v, edit);
}

/// A bound on the distance between two surfaces at equal parameters, where `fine` has every knot of `coarse`.
/// For quotients, A'/w' - A/w = ((A' - A) - (w' - w) A/w) / w', and A/w lies in the box round the net.
double distance_bound(const Surface& fine, Surface coarse) {
  const Surface reference = clamp(fine);
  for (const Direction direction : {Direction::u, Direction::v}) {
    coarse = edit_lines(coarse, direction, [&](const Curve& lines) {
      return respline(lines, knots_along(reference, direction), lines.degree);
    });
  }
  const Box3 box = box_of(reference.control_points);
  double bound = 0;
  for (std::size_t i = 0; i < reference.nu * reference.nv; ++i) {
    const double ratio = reference.weights.empty() ? 1 : reference.weights[i] / coarse.weights[i];
    const Vec3 before = Vec3::at(&reference.control_points[3 * i]) - box.centre();
    const Vec3 after = Vec3::at(&coarse.control_points[3 * i]) - box.centre();
    bound = std::max(bound, norm(after - ratio * before) + std::abs(1 - ratio) * box.diagonal() / 2);
  }
  return bound;
}

/// Removes knots along one direction of `current`, keeping within `tol` of `original`. The curve's algorithm measures
/// whole lines at once, which overstates the move of any one point, so its allowance starts high and comes down.
void simplify_along(const Surface& original, Direction direction, double tol, Surface& current, double& moved) {
  const Curve lines = lines_along(current, direction);
  double allowance =
      tol * std::sqrt(lines.dim / 3.0) * (current.weights.empty() ? 1 : largest_magnitude(current.weights));
  for (int attempt = 0; attempt < 24; ++attempt, allowance /= 2) {
    const Curve fewer = simplify(lines, allowance);
    if (fewer.size() == lines.size()) return;
    bool positive = true;
    for (std::size_t i = 3; !current.weights.empty() && i < fewer.control_points.size(); i += 4) {
      positive = positive && fewer.control_points[i] > 0;
    }
    if (!positive) continue;
    Surface candidate = with_lines(current, direction, fewer);
    const double bound = distance_bound(original, candidate);
    if (bound <= tol) {
      current = std::move(candidate);
      moved = bound;
      return;
    }
  }
}

/// The indices of the knots that start a span.
std::vector<std::size_t> span_starts(const std::vector<double>& knots) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    if (knots[i] < knots[i + 1]) starts.push_back(i);
  }
  return starts;
}

}  // namespace

Curve iso_curve(const Surface& surface, Direction fixed, double at) {
  validate(surface);
  const Columns columns{.dim = 3, .weight = !surface.weights.empty()};
  Curve curve = project({.degree = degree_along(surface, across(fixed)),
                         .dim = columns.width(),
                         .knots = knots_along(surface, across(fixed)),
                         .control_points = evaluate(lines_along(surface, fixed), at)},
                        columns);
  curve.closed = is_periodic(curve);
  return curve;
}

Surface insert_knots(const Surface& surface, Direction direction, std::span<const double> knots) {
  validate(surface);
  return edit_lines(surface, direction, [&](const Curve& lines) { return insert_knots(lines, knots); });
}

Surface clamp(const Surface& surface) {
  return edit_both_ways(surface, [](const Curve& lines) { return clamp(lines); });
}

Surface raise_degree(const Surface& surface, int degree_u, int degree_v) {
  validate(surface);
  if (degree_u < surface.degree_u || degree_v < surface.degree_v || std::max(degree_u, degree_v) > max_degree) {
    throw OptionError(fmt::format("a surface of degrees {} and {} cannot be raised to {} and {}", surface.degree_u,
                                  surface.degree_v, degree_u, degree_v));
  }
  const Surface raised =
      edit_lines(surface, Direction::u, [&](const Curve& lines) { return raise_degree(lines, degree_u); });
  return edit_lines(raised, Direction::v, [&](const Curve& lines) { return raise_degree(lines, degree_v); });
}

Surface simplify(const Surface& surface, double tol, double* moved) {
  validate(surface);
  if (!(tol >= 0) || !std::isfinite(tol)) throw OptionError(fmt::format("the tolerance {} is not 0 or more", tol));
  Surface current = surface;
  double bound = 0;
  simplify_along(surface, Direction::u, tol / 2, current, bound);
  simplify_along(surface, Direction::v, tol, current, bound);
  if (moved != nullptr) *moved = bound;
  return current;
}

Surface to_bezier(const Surface& surface) {
  return edit_both_ways(surface, [](const Curve& lines) { return to_bezier(lines); });
}

std::vector<Surface> bezier_patches(const Surface& surface) {
  const Surface whole = to_bezier(surface);
  const std::size_t p = whole.degree_u;
  const std::size_t q = whole.degree_v;
  const std::vector<std::size_t> spans_v = span_starts(whole.knots_v);
  std::vector<Surface> patches;
  for (const std::size_t i : span_starts(whole.knots_u)) {
    for (const std::size_t j : spans_v) {
      Surface patch{whole.degree_u,
                    whole.degree_v,
                    p + 1,
                    q + 1,
                    clamped_knots({}, {whole.knots_u[i], whole.knots_u[i + 1]}, whole.degree_u),
                    clamped_knots({}, {whole.knots_v[j], whole.knots_v[j + 1]}, whole.degree_v)};
      for (std::size_t row = i - p; row <= i; ++row) {
        const std::size_t first = row * whole.nv + j - q;
        std::copy_n(&whole.control_points[3 * first], 3 * (q + 1), std::back_inserter(patch.control_points));
        if (!whole.weights.empty()) std::copy_n(&whole.weights[first], q + 1, std::back_inserter(patch.weights));
      }
      patches.push_back(std::move(patch));
    }
  }
  return patches;
}

}  // namespace batten
