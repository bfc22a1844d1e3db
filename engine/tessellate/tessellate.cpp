// Bézier patches are halved until any triangle within one is close enough to it. The trimming loops, as polygons, are
// cut along with them. Each cell is then triangulated alone, so that no triangle leaves the cell whose bound covers it.
#include "engine/tessellate/tessellate.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/tessellate/cells.hpp"

namespace batten {
namespace {

/// A knot repeated degree + 1 times lets a surface come apart, and triangles would bridge the tear.
void check_not_torn(const Surface& surface, Direction direction) {
  const std::vector<double>& knots = knots_along(surface, direction);
  const int degree = degree_along(surface, direction);
  const Interval range = domain(surface, direction);
  for (std::size_t i = 1; i + degree < knots.size(); ++i) {
    if (knots[i] != knots[i + degree] || knots[i] <= range.start || knots[i] >= range.end) continue;
    const std::size_t step = 3 * (direction == Direction::u ? surface.nv : 1);
    const std::size_t count = direction == Direction::u ? surface.nv : surface.nu;
    const double weld = engine::tessellate::weld_distance(surface);
    for (std::size_t k = 0; k < count; ++k) {
      const double* after = &surface.control_points[i * step + 3 * k * (direction == Direction::u ? 1 : surface.nv)];
      if (distance(after - step, after, 3) <= weld) continue;
      throw Failure(Status::invalid_curve,
                    fmt::format("the surface is torn at {} = {}", direction == Direction::u ? 'u' : 'v', knots[i]));
    }
  }
}

/// A bound on how far a point of the surface moves for a step of length 1 in the unit square.
double largest_speed(const std::array<engine::tessellate::Axis, 2>& axes,
                     const std::vector<engine::tessellate::Patch>& patches) {
  double largest = 0;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const auto speed = [&](int axis, std::size_t span) {
      const auto ticks = static_cast<double>(axes[axis].tick(span + 1) - axes[axis].tick(span));
      return ticks > 0 ? patches[i].speed_bound(axis) * engine::tessellate::last_tick / ticks : 0;
    };
    largest = std::max(largest, std::hypot(speed(0, i / axes[1].spans()), speed(1, i % axes[1].spans())));
  }
  return largest;
}

Mesh mesh_within(const Surface& surface, double tol, std::vector<double>* params) {
  if (!(tol > 0) || !std::isfinite(tol)) throw OptionError(fmt::format("the tolerance {} is not positive", tol));
  validate(surface);
  for (const Direction direction : {Direction::u, Direction::v}) check_not_torn(surface, direction);
  const std::array<engine::tessellate::Axis, 2> axes{engine::tessellate::Axis(breakpoints(surface, Direction::u)),
                                                     engine::tessellate::Axis(breakpoints(surface, Direction::v))};
  if (axes[0].spans() * axes[1].spans() > max_mesh_cells) engine::tessellate::refuse_cell_count();
  std::vector<engine::tessellate::Patch> patches;
  for (const Surface& bezier : bezier_patches(surface)) patches.emplace_back(bezier);

  engine::trim::Outline outline(surface);
  double for_cells = tol - 4 * engine::tessellate::weld_distance(surface);
  bool reachable = for_cells > tol / 2;
  if (!surface.trims.empty() && reachable) {
    const double for_loops = tol / 8;
    const double bulge = for_loops / largest_speed(axes, patches);
    for_cells -= for_loops;
    reachable = bulge >= engine::trim::contact;
    if (reachable) outline.flatten(bulge);
  }
  if (!reachable) {
    throw Failure(Status::tolerance_unreachable,
                  fmt::format("the tolerance {} is too fine for a surface of this size", tol));
  }
  return mesh_cells(surface, axes, cut_into_cells(axes, outline, patches, for_cells), params);
}

}  // namespace

double engine::tessellate::weld_distance(const Surface& surface) {
  return 1e-10 * box_of(surface.control_points).diagonal() +
         8 * double_epsilon * largest_magnitude(surface.control_points);
}

Mesh tessellate(const Surface& surface, double tol) { return mesh_within(surface, tol, nullptr); }

UnweldedMesh tessellate_unwelded(const Surface& surface, double tol) {
  UnweldedMesh result;
  result.mesh = mesh_within(surface, tol, &result.params);
  return result;
}

Mesh tessellate_grid(const Surface& surface, int count) {
  if (count < 2) throw OptionError(fmt::format("a mesh needs at least 2 by 2 points, not {0} by {0}", count));
  validate(surface);
  if (static_cast<std::size_t>(count - 1) * (count - 1) > max_mesh_cells) engine::tessellate::refuse_cell_count();
  const auto even_axis = [&](Direction direction) {
    const double ends[] = {domain(surface, direction).start, domain(surface, direction).end};
    return engine::tessellate::Axis(subdivided(ends, count - 1));
  };
  const std::array<engine::tessellate::Axis, 2> axes{even_axis(Direction::u), even_axis(Direction::v)};
  engine::trim::Outline outline(surface);
  outline.flatten(0.01 / count);
  return mesh_cells(surface, axes, cut_into_cells(axes, outline, {}, 0));
}

}  // namespace batten
