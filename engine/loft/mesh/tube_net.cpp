#include "engine/loft/mesh/tube_net.hpp"

#include "engine/curves/knots.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {

TubeNet::TubeNet(SharedKnots along, Vec3 centre)
    : along_(std::move(along)),
      across_({0, 1}, false),
      surface_{3, 3, along_.spans() + 3, 4, along_.knots(), across_.knots()} {
  for (std::size_t i = 0; i < surface_.nu * surface_.nv; ++i)
    surface_.control_points.insert(surface_.control_points.end(), {centre.x, centre.y, centre.z});
}

std::vector<SpanCubic> TubeNet::curve(std::size_t first, const SharedKnots::Shares& shares) const {
  std::vector<double> control_points(3 * surface_.nu);
  for (std::size_t i = 0; i < surface_.nu; ++i) {
    Vec3 sum;
    for (std::size_t k = 0; k < 4; ++k) sum += shares[k] * point(i, first + k);
    sum.store(&control_points[3 * i]);
  }
  return span_cubics(along_, control_points);
}

BezierPatch TubeNet::patch(std::size_t span_u, std::size_t span_v) const {
  const auto bezier_points = [](const SharedKnots& knots, std::size_t span, const auto& control_point) {
    SpanCubic cubic;
    for (int power = 0; power < 4; ++power) {
      for (std::size_t i = 0; i < 4; ++i) cubic.powers[power] += knots.coefficients(span, power)[i] * control_point(i);
    }
    return cubic.bezier_points();
  };
  std::array<std::array<Vec3, 4>, 4> columns;
  for (std::size_t i = 0; i < 4; ++i)
    columns[i] = bezier_points(across_, span_v, [&](std::size_t j) { return point(span_u + i, span_v + j); });
  BezierPatch patch;
  for (std::size_t j = 0; j < 4; ++j) {
    const std::array<Vec3, 4> row = bezier_points(along_, span_u, [&](std::size_t i) { return columns[i][j]; });
    for (std::size_t i = 0; i < 4; ++i) patch[4 * i + j] = row[i];
  }
  return patch;
}

TubeNet::Point TubeNet::at(SharedKnots::Place u, SharedKnots::Place v) const {
  const SharedKnots::Shares in_u = along_.basis(u), in_v = across_.basis(v), by_u = along_.slopes(u),
                            by_v = across_.slopes(v);
  Point result{u, v};
  for (std::size_t i = 0; i < 4; ++i) {
    Vec3 line, slope;
    for (std::size_t j = 0; j < 4; ++j) {
      const Vec3 control = point(u.span + i, v.span + j);
      line += in_v[j] * control, slope += by_v[j] * control;
    }
    result.point += in_u[i] * line, result.du += by_u[i] * line, result.dv += in_u[i] * slope;
  }
  return result;
}

TubeNet::Point TubeNet::foot(Vec3 target, double u, double v) const {
  Point best = at(along_.locate(u, 0), across_.locate(v, 0));
  double reach = 1;
  for (int step = 0; step < 20 && reach > 0.05; ++step) {
    const Vec3 offset = target - best.point;
    const double uu = 1.001 * dot(best.du, best.du), uv = dot(best.du, best.dv), vv = 1.001 * dot(best.dv, best.dv);
    const double on_u = dot(offset, best.du), on_v = dot(offset, best.dv), size = uu * vv - uv * uv + 1e-300;
    double step_u = (vv * on_u - uv * on_v) / size, step_v = (uu * on_v - uv * on_u) / size;
    if ((v == 0 && step_v < 0) || (v == 1 && step_v > 0)) step_u = on_u / (uu + 1e-300), step_v = 0;
    if (step_u * on_u + step_v * on_v < 0.03 * dot(offset, offset)) break;
    const double scale = reach / std::max({1.0, std::abs(step_u) / along_.width(best.u.span),
                                           std::abs(step_v) / across_.width(best.v.span)});
    const double next_u = along_.closed() ? u + scale * step_u : std::clamp(u + scale * step_u, 0.0, 1.0);
    const double next_v = std::clamp(v + scale * step_v, 0.0, 1.0);
    const Point next = at(along_.locate(next_u, best.u.span), across_.locate(next_v, best.v.span));
    if (norm(target - next.point) < norm(offset)) {
      best = next, u = next_u, v = next_v;
    } else {
      reach /= 3;
    }
  }
  return best;
}

void TubeNet::move(std::span<const double> moves) {
  const std::size_t nu = surface_.nu, nv = surface_.nv;
  for (std::size_t i = 0; i < nu; ++i) {
    for (std::size_t j = 0; j < nv; ++j) {
      for (std::size_t c = 0; c < 2; ++c) {
        double* value = &surface_.control_points[3 * (i * nv + j) + c];
        const bool repeats = along_.closed() && i + 3 >= nu;
        *value = repeats ? *(value - 3 * (nu - 3) * nv) : *value + moves[(c * nv + j) * nu + i];
      }
    }
  }
}

void TubeNet::set_heights(std::span<const double> heights) {
  for (std::size_t i = 0; i < surface_.nu * surface_.nv; ++i)
    surface_.control_points[3 * i + 2] = heights[i % surface_.nv];
}

void TubeNet::split(Direction direction, std::span<const std::size_t> spans) {
  if (spans.empty()) return;
  SharedKnots& knots = direction == Direction::u ? along_ : across_;
  std::vector<double> breaks = knots.breaks();
  for (const std::size_t span : spans) breaks.push_back(breaks[span] + knots.width(span) / 2);
  std::sort(breaks.begin(), breaks.end());
  knots = SharedKnots(std::move(breaks), knots.closed());
  surface_ =
      with_lines(surface_, direction, respline(lines_along(surface_, direction), knots.knots(), 3, knots.closed()));
}

std::vector<double> control_params(const SharedKnots& knots) {
  std::vector<double> params(knots.spans() + 3);
  const std::vector<double>& all = knots.knots();
  for (std::size_t i = 0; i < params.size(); ++i) params[i] = (all[i + 1] + all[i + 2] + all[i + 3]) / 3;
  return params;
}

}  // namespace batten::engine::loft
