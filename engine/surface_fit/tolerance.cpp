#include "engine/surface_fit/tolerance.hpp"

#include <fmt/core.h>

#include "batten/surface_toolkit.hpp"
#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/surface_fit/knot_search.hpp"

namespace batten::engine::surface_fit {

void validate_tolerances(std::optional<double> tol, std::optional<double> rel_tol) {
  if (tol && rel_tol) throw OptionError("give --tol or --rel-tol, not both");
  const double given = tol.value_or(rel_tol.value_or(1));
  if (given > 0 && std::isfinite(given)) return;
  throw OptionError(fmt::format("{} must be a positive number, not {}", tol ? "--tol" : "--rel-tol", given));
}

void to_world(Surface& surface, const slice::Frame& frame) {
  std::vector<double>& points = surface.control_points;
  for (std::size_t i = 0; i < points.size(); i += 3) frame.to_world(Vec3::at(&points[i])).store(&points[i]);
}

void to_local(Surface& surface, const slice::Frame& frame) {
  std::vector<double>& points = surface.control_points;
  for (std::size_t i = 0; i < points.size(); i += 3) frame.to_local(Vec3::at(&points[i])).store(&points[i]);
}

std::string place_text(Vec3 point) { return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z); }

double extent_of(const Box3& box) {
  const Vec3 size = box.high - box.low;
  return std::hypot(size.x, size.y, size.z);
}

Workspace::Workspace(const Box3& box) : centre_(box.centre()) {
  const double extent = extent_of(box);
  if (!(extent < 1e300)) throw Failure(Status::not_finite, "the coordinates are too large to work with");
  if (extent < 1e-300) throw Failure(Status::too_few_points, "all the points are the same");
  scale_ = std::ldexp(1.0, std::ilogb(extent));
  rounding_ = 4 * double_epsilon * (std::hypot(centre_.x, centre_.y, centre_.z) + 4 * extent);
}

Surface Workspace::to_world(Surface surface) const {
  for (std::size_t i = 0; i < surface.control_points.size(); i += 3) {
    to_world(Vec3::at(&surface.control_points[i])).store(&surface.control_points[i]);
  }
  return surface;
}

double Workspace::local_tolerance(double tol) const {
  if (tol < 8 * rounding_) {
    throw Failure(Status::tolerance_unreachable,
                  fmt::format("the tolerance {:.3g} is below the rounding of the coordinates", tol));
  }
  return std::min((tol - 3 * rounding_) / scale_, 1e6);
}

double Workspace::verified_error(const Surface& surface, std::span<const double> params, std::span<const double> points,
                                 double tol) const {
  validate(surface);
  const std::vector<double> reached = evaluate(surface, params).points;
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); i += 3) {
    worsen(worst, norm((1 / scale_) * (Vec3::at(&reached[i]) - Vec3::at(&points[i]))));
  }
  const double bound = to_world(worst);
  if (bound <= tol) return bound;
  throw Failure(Status::unstable, fmt::format("rounding leaves a point {:.3g} from the surface", bound));
}

}  // namespace batten::engine::surface_fit
