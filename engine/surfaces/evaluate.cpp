#include "kernels/surfaces/evaluate.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/aligned.hpp"
#include "engine/curves/basis.hpp"
#include "engine/geometry/box.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

static_assert(kernels::surface_max_degree == max_degree);

/// Values of one parameter, with the first control point that acts at each.
class LocatedParams {
 public:
  LocatedParams(const Surface& surface, Direction direction, std::vector<double> params) : params_(std::move(params)) {
    const std::vector<double>& knots = knots_along(surface, direction);
    const int degree = degree_along(surface, direction);
    first_.reserve(params_.size());
    std::size_t span = degree;
    for (const double t : params_) {
      if (!std::isfinite(t)) throw OptionError(fmt::format("a surface cannot be evaluated at the parameter {}", t));
      if (t < knots[span] || t >= knots[span + 1]) span = find_span(knots, degree, t);
      first_.push_back(span - degree);
    }
  }

  kernels::SurfaceSites sites() const { return {params_.data(), first_.data(), params_.size()}; }

 private:
  std::vector<double> params_;
  std::vector<std::size_t> first_;
};

kernels::SurfaceNet kernel_net(const Surface& surface) {
  validate_layout(surface);
  const Interval u = domain(surface, Direction::u);
  const Interval v = domain(surface, Direction::v);
  return {surface.degree_u,
          surface.degree_v,
          surface.nv,
          surface.knots_u.data(),
          surface.knots_v.data(),
          surface.control_points.data(),
          surface.weights.empty() ? nullptr : surface.weights.data(),
          (v.end - v.start) / (u.end - u.start)};
}

kernels::SurfaceResults make_room(SurfaceValues& values, std::size_t count, const SurfaceQuery& query) {
  if (query.derivatives < 0 || query.derivatives > 2) {
    throw OptionError(fmt::format("a surface gives derivatives of order 0 to 2, not {}", query.derivatives));
  }
  const auto room = [&](std::vector<double>& array, std::size_t width, bool wanted) {
    if (wanted) array.resize(width * count);
    return wanted ? array.data() : nullptr;
  };
  const bool first = query.derivatives >= 1;
  const bool second = query.derivatives >= 2;
  return {query.curvatures ? 2 : std::max(query.derivatives, query.normals ? 1 : 0),
          {room(values.points, 3, true), room(values.du, 3, first), room(values.dv, 3, first),
           room(values.duu, 3, second), room(values.duv, 3, second), room(values.dvv, 3, second)},
          room(values.normals, 3, query.normals),
          room(values.gaussian, 1, query.curvatures),
          room(values.mean, 1, query.curvatures)};
}

SurfaceValues evaluate_pairs(const Surface& surface, const kernels::SurfaceNet& net, std::vector<double> u,
                             std::vector<double> v, const SurfaceQuery& query) {
  SurfaceValues values;
  const kernels::SurfaceResults results = make_room(values, u.size(), query);
  kernels::surface_scattered(net, LocatedParams(surface, Direction::u, std::move(u)).sites(),
                             LocatedParams(surface, Direction::v, std::move(v)).sites(), results);
  return values;
}

/// Appends the parameters one and two short steps from `t` toward the middle of its span.
void step_inward(const Surface& surface, Direction direction, double t, std::vector<double>& params) {
  const std::vector<double>& knots = knots_along(surface, direction);
  const std::size_t span = find_span(knots, degree_along(surface, direction), t);
  // Shorter steps would lose more to rounding than they gain: both errors are about 1e-8 here.
  const double step = std::copysign(1e-4 * (knots[span + 1] - knots[span]), knots[span] + knots[span + 1] - 2 * t);
  params.insert(params.end(), {t + step, t + 2 * step});
}

/// Where the tangent plane degenerates, extrapolates normals and curvatures from two points nearby.
template <class ParamsOf>
void fill_in_poles(const Surface& surface, const kernels::SurfaceNet& net, const SurfaceQuery& query,
                   SurfaceValues& values, const ParamsOf& params_of) {
  if (!query.normals && !query.curvatures) return;
  std::vector<std::size_t> poles;
  std::vector<double> u;
  std::vector<double> v;
  for (std::size_t i = 0; i < values.points.size() / 3; ++i) {
    if (!std::isnan(query.normals ? values.normals[3 * i] : values.mean[i])) continue;
    poles.push_back(i);
    step_inward(surface, Direction::u, params_of(i).first, u);
    step_inward(surface, Direction::v, params_of(i).second, v);
  }
  if (poles.empty()) return;
  const SurfaceValues near = evaluate_pairs(surface, net, std::move(u), std::move(v), query);
  for (std::size_t k = 0; k < poles.size(); ++k) {
    if (query.normals) {
      const auto limit = 2 * Vec3::at(&near.normals[6 * k]) - Vec3::at(&near.normals[6 * k + 3]);
      unit(limit).store(&values.normals[3 * poles[k]]);
    }
    if (query.curvatures) {
      values.gaussian[poles[k]] = 2 * near.gaussian[2 * k] - near.gaussian[2 * k + 1];
      values.mean[poles[k]] = 2 * near.mean[2 * k] - near.mean[2 * k + 1];
    }
  }
}

}  // namespace

SurfaceValues evaluate(const Surface& surface, std::span<const double> uv, const SurfaceQuery& query) {
  if (uv.size() % 2 != 0) throw OptionError(fmt::format("{} numbers are not pairs of parameters", uv.size()));
  const kernels::SurfaceNet net = kernel_net(surface);
  std::vector<double> u(uv.size() / 2);
  std::vector<double> v(u.size());
  for (std::size_t i = 0; i < u.size(); ++i) {
    u[i] = uv[2 * i];
    v[i] = uv[2 * i + 1];
  }
  SurfaceValues values = evaluate_pairs(surface, net, std::move(u), std::move(v), query);
  fill_in_poles(surface, net, query, values, [&](std::size_t i) { return std::pair(uv[2 * i], uv[2 * i + 1]); });
  return values;
}

SurfaceValues evaluate_grid(const Surface& surface, std::span<const double> u, std::span<const double> v,
                            const SurfaceQuery& query) {
  const kernels::SurfaceNet net = kernel_net(surface);
  SurfaceValues values;
  const kernels::SurfaceResults results = make_room(values, u.size() * v.size(), query);
  AlignedBuffer<double> scratch;
  kernels::surface_grid(net, LocatedParams(surface, Direction::u, {u.begin(), u.end()}).sites(),
                        LocatedParams(surface, Direction::v, {v.begin(), v.end()}).sites(),
                        scratch.reserve(kernels::surface_grid_scratch(net.degree_u, net.degree_v)), results);
  fill_in_poles(surface, net, query, values,
                [&](std::size_t i) { return std::pair(u[i / v.size()], v[i % v.size()]); });
  return values;
}

}  // namespace batten
