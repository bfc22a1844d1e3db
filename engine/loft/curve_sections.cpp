// Sections that are splines are lofted as polylines that lie within a small share of the tolerance of them.
#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/outlines.hpp"
#include "engine/eval/eval.hpp"
#include "engine/loft/faces.hpp"
#include "engine/loft/loft.hpp"
#include "engine/loft/stack.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace engine::loft {
namespace {

constexpr double flattening_share = 1.0 / 16;

Vec3 point_on(const Curve& curve, double t) {
  const std::vector<double> point = evaluate(curve, t);
  return {point[0], point[1], curve.dim == 3 ? point[2] : 0};
}

Curve checked_curve(const CurveBatch& curves, std::size_t i) {
  try {
    pass_on_failure(curves.report, i);
    Curve curve = curves[i];
    batten::validate(curve);
    return curve;
  } catch (const Error& error) {
    throw Failure(Status::invalid_curve, fmt::format("section {} is no valid curve: {}", i, error.what()));
  }
}

/// Edges that CAD keeps apart are one section if they form a closed outline. Open ones may be sections that only meet.
std::vector<Outline> outlines_among(const std::vector<Curve>& curves, double gap) {
  std::vector<Vec3> ends;
  for (const Curve& curve : curves) {
    const Vec3 start = point_on(curve, domain(curve).start), end = point_on(curve, domain(curve).end);
    const bool is_whole = curve.dim == 2 || norm(start - end) <= gap;
    ends.insert(ends.end(), {is_whole ? Vec3{NAN} : start, is_whole ? Vec3{NAN} : end});
  }
  const std::vector<Outline> found = find_outlines(ends, gap).outlines;
  std::vector<Outline> outlines;
  for (const Outline& outline : found) {
    if (outline.closed && found.size() > 1) {
      outlines.push_back(outline);
    } else {
      for (const Outline::Link link : outline.links) outlines.push_back({{{link.curve, false}}});
    }
  }
  std::ranges::sort(outlines, {}, [](const Outline& outline) { return outline.links[0].curve; });
  return outlines;
}

Box3 box_along(const std::vector<Curve>& curves, const Outline& outline) {
  Box3 box;
  for (const Outline::Link link : outline.links) {
    for (const double t : subdivided(breakpoints(curves[link.curve]), 16)) box.add(point_on(curves[link.curve], t));
  }
  return box;
}

void append_section(const std::vector<Curve>& curves, const Outline& outline, double deviation, SampleBatch& samples) {
  std::vector<Vec3> points;
  for (const Outline::Link link : outline.links) {
    std::vector<double> params = eval::flattening_parameters(curves[link.curve], deviation / 2);
    if (link.reversed) std::ranges::reverse(params);
    for (std::size_t i = points.empty() ? 0 : 1; i < params.size(); ++i)
      points.push_back(point_on(curves[link.curve], params[i]));
  }
  const bool closed = points.size() > 2 && norm(points.back() - points.front()) <= deviation / 2;
  if (closed) points.back() = points.front();
  for (const Vec3 point : points) {
    samples.points.insert(samples.points.end(), {point.x, point.y});
    if (samples.dim == 3) samples.points.push_back(point.z);
  }
  samples.offsets.push_back(samples.offsets.back() + points.size());
  samples.closed.push_back(closed ? 1 : 0);
}

SurfaceBatch loft_curves(const CurveBatch& batch, LoftOptions options) {
  std::vector<Curve> curves(batch.size());
  double size = 0;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    curves[i] = checked_curve(batch, i);
    size = std::max(size, surface_fit::extent_of(box_along(curves, {{{i, false}}})));
  }
  const auto tolerance = [&] { return options.tol.value_or(options.rel_tol.value_or(1e-3) * size); };
  const std::vector<Outline> outlines =
      outlines_among(curves, flattening_share / 2 * std::min(tolerance(), 1e-3 * size));
  for (const Outline& outline : outlines) {
    if (outline.links.size() > 1) size = std::max(size, surface_fit::extent_of(box_along(curves, outline)));
  }
  const double deviation = flattening_share * std::min(tolerance(), size / 100);
  SampleBatch samples{.dim = batch.dim};
  for (const Outline& outline : outlines) {
    append_section(curves, outline, deviation, samples);
    if (!batch.names.empty()) samples.names.push_back(batch.names[outline.links[0].curve]);
  }
  options.tol = tolerance();
  options.rel_tol.reset();
  options.against = Against::polyline;
  return loft_sections(samples, options, deviation);
}

}  // namespace
}  // namespace engine::loft

SurfaceBatch loft(const CurveBatch& sections, const LoftOptions& options) {
  engine::loft::validate(options);
  check_layout(sections);
  engine::loft::check_count_and_dimension(sections.size(), sections.dim);
  try {
    return engine::loft::loft_curves(sections, options);
  } catch (const Failure& failure) {
    return engine::loft::batch_of({{.failure = failure.what(), .status = failure.status()}});
  }
}

}  // namespace batten
