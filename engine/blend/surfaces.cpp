#include "batten/trim.hpp"
#include "engine/blend/bridge.hpp"
#include "engine/core/batches.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/box.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::blend {
namespace {

/// Loops that only trace the edge of the domain, as CAD files have them, are dropped.
Surface untrimmed(const Surface& surface) {
  Surface whole = surface;
  whole.trims.clear();
  if (!surface.trims.empty() && area(surface) < (1 - 1e-5) * area(whole)) {
    throw Failure(Status::invalid_curve, "it is trimmed, and a blend needs a whole edge: blend first, and then trim");
  }
  return whole;
}

/// True if the two edges are clearly nearer to each other when one is run backwards.
bool runs_backward(const Surface& first, const Surface& second, Direction edge) {
  const Curve from = iso_curve(first, edge, domain(first, edge).end);
  const Curve to = iso_curve(second, edge, domain(second, edge).start);
  const auto at = [](const Curve& curve, double share) {
    return Vec3::at(evaluate(curve, std::lerp(domain(curve).start, domain(curve).end, share)).data());
  };
  constexpr int steps = 16;
  double forward = 0;
  double backward = 0;
  for (int i = 0; i < steps; ++i) {
    const double start = static_cast<double>(i) / steps;
    const double end = static_cast<double>(i + 1) / steps;
    const Vec3 step = at(from, end) - at(from, start);
    forward += dot(step, at(to, end) - at(to, start));
    backward += dot(step, at(to, 1 - end) - at(to, 1 - start));
  }
  return backward > 0 && backward > 1.5 * forward;
}

/// Maps clamped knots onto the range of `model`. One that lands within rounding of a knot of `model` becomes it.
void adopt_range(std::vector<double>& knots, const std::vector<double>& model) {
  const Interval old{knots.front(), knots.back()};
  const double slack = 1e-12 * (model.back() - model.front()) + 4 * double_epsilon * largest_magnitude(model);
  for (double& knot : knots) {
    knot = std::lerp(model.front(), model.back(), (knot - old.start) / (old.end - old.start));
    const auto near = std::lower_bound(model.begin(), model.end(), knot - slack);
    if (near != model.end() && *near <= knot + slack) knot = *near;
  }
}

/// Gives both surfaces the same degree and knots along the seam, and weights if either has them.
void make_compatible(Surface& first, Surface& second, Direction edge) {
  if (!first.weights.empty() || !second.weights.empty()) {
    first.weights.resize(first.nu * first.nv, 1);
    second.weights.resize(second.nu * second.nv, 1);
  }
  const Direction seam = across(edge);
  Curve ours = lines_along(first, seam);
  Curve theirs = lines_along(second, seam);
  if (runs_backward(first, second, edge)) theirs = reverse(theirs);
  if (ours.degree != theirs.degree || ours.knots != theirs.knots) {
    const int degree = std::max(ours.degree, theirs.degree);
    ours = raise_degree(clamp(ours), degree);
    theirs = raise_degree(clamp(theirs), degree);
    adopt_range(theirs.knots, ours.knots);
    std::vector<double> knots;
    std::set_union(ours.knots.begin(), ours.knots.end(), theirs.knots.begin(), theirs.knots.end(),
                   back_inserter(knots));
    ours = respline(ours, knots, degree);
    theirs = respline(theirs, knots, degree);
  }
  first = with_lines(first, seam, ours);
  second = with_lines(second, seam, theirs);
}

void measure_seam(const Surface& first, const Surface& second, Direction edge, Measures& measures) {
  const std::vector<double> breaks = breakpoints(first, across(edge));
  std::vector<double> along;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) along.push_back(std::lerp(breaks[i - 1], breaks[i], share));
  }
  const auto on_seam = [&](const Surface& surface, double at) {
    const SurfaceQuery query{.normals = true, .curvatures = true};
    return edge == Direction::u ? evaluate_grid(surface, {&at, 1}, along, query)
                                : evaluate_grid(surface, along, {&at, 1}, query);
  };
  const SurfaceValues before = on_seam(first, domain(first, edge).end);
  const SurfaceValues after = on_seam(second, domain(second, edge).start);
  for (std::size_t i = 0; i < along.size(); ++i) {
    const double turn = angle(Vec3::at(&before.normals[3 * i]), Vec3::at(&after.normals[3 * i]));
    measures.tangent_jump = std::fmax(measures.tangent_jump, turn);
    measures.curvature_jump = std::fmax(measures.curvature_jump, std::abs(before.mean[i] - after.mean[i]));
  }
  if (std::isnan(measures.tangent_jump)) throw Failure(Status::no_solution, "the second has no normal along the seam");
}

Surface blend_pair(Surface first, Surface second, const BlendOptions& options, Measures& measures) {
  make_compatible(first, second, options.edge);
  const Bridge joined = bridge(lines_along(first, options.edge), lines_along(second, options.edge),
                               {.dim = 3, .weight = !first.weights.empty()}, options);
  Surface result = with_lines(first, options.edge, joined.lines);
  measures = {joined.beta, joined.energy};
  measure_seam(result, second, options.edge, measures);
  measures.check();
  return result;
}

}  // namespace

SurfaceBatch blend_surfaces(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options) {
  validate(options);
  check_labels(first.size(), first.names, first.report);
  check_labels(second.size(), second.names, second.report);
  expect_paired("FIRST", first.size(), "SECOND", second.size());
  SurfaceBatch result;
  blend_pairs(first, result, [&](std::size_t i, Measures& measures) {
    Surface from = one_of_pair("first", [&] { return untrimmed(valid_surface(first, i)); });
    Surface to = one_of_pair("second", [&] { return untrimmed(valid_surface(second, i)); });
    return blend_pair(std::move(from), std::move(to), options, measures);
  });
  return result;
}

}  // namespace batten::engine::blend

namespace batten {

SurfaceBatch blend(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options) {
  return on_all_cores(engine::blend::blend_surfaces, options, first, second);
}

}  // namespace batten
