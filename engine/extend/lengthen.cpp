#include "engine/extend/lengthen.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/curves/arc_length.hpp"
#include "engine/curves/outcome.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/extend/extend.hpp"
#include "engine/extend/runouts.hpp"
#include "engine/extend/tail.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/whole.hpp"

namespace batten::engine::extend {
namespace {

/// Several spans come out only about as long as their path, so they are made this much longer, and cut.
constexpr double cut_overshoot = 1.02;

void lengthen(Curve& curve, const ExtendOptions& options, double length, Runout& runout) {
  const Columns columns = columns_of(curve);
  const double joint = curve.knots.back();
  const bool is_lifted = columns.width() == columns.dim;
  if (!is_lifted) curve = lift(curve);
  const Runout::Result result = runout.add(curve, columns, options.shape, length, cut_overshoot);
  if (!is_lifted || result.columns.weight) curve = project(std::move(curve), result.columns);
  if (result.is_exact) return;
  const std::optional<double> end = param_at_length(curve, joint, length);
  if (!end) throw Failure(Status::unstable, "the extension falls short of its length");
  curve = segment(curve, {curve.knots.front(), *end});
}

Surface lengthened(Surface surface, const ExtendOptions& options, double wanted, Runout& runout) {
  constexpr int rounds = 4;
  const Direction edge = options.edge;
  Curve lines = clamp(lines_along(surface, edge));
  if (is_closed_along(surface, edge))
    throw Failure(Status::invalid_curve,
                  "the surface is closed that way, and has no edge to extend; --edge picks the other");
  if (options.end == End::start) lines = mirrored(std::move(lines));
  const Columns columns{.dim = 3, .weight = !surface.weights.empty()};
  const double joint = lines.knots.back();
  const Interval along_edge = domain(surface, across(edge));
  // The net's lines grow by `mean` on average, which the middle of the edge need not.
  double mean = wanted;
  for (int round = 1;; ++round) {
    Curve longer = lines;
    if (runout.add(longer, columns, options.shape, mean, 1).columns.weight)
      surface.weights.resize(surface.nu * surface.nv, 1);
    if (longer.dim == lines.dim && !columns.weight) surface.weights.clear();
    const Curve middle =
        iso_curve(with_lines(surface, edge, longer), across(edge), (along_edge.start + along_edge.end) / 2);
    const double ratio = wanted / length(segment(middle, {joint, longer.knots.back()}));
    if (!(ratio < 1e3))
      throw Failure(Status::no_solution, "the surface has no direction to go on in at the middle of that edge");
    if (round == rounds || std::abs(ratio - 1) < 1e-4)
      return with_lines(surface, edge, options.end == End::start ? mirrored(std::move(longer)) : longer);
    mean *= ratio;
  }
}

}  // namespace

CurveBatch lengthen_curves(const CurveBatch& curves, const ExtendOptions& options) {
  check_layout(curves);
  CurveBatch result{.dim = curves.dim, .names = curves.names};
  constexpr std::size_t usual_growth = 3;
  result.knots.reserve(curves.knots.size() + usual_growth * curves.size());
  result.control_points.reserve(curves.control_points.size() + usual_growth * curves.size() * curves.dim);
  Runout runout;
  Outcome outcome;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    outcome.attempt([&] {
      load_open_curve(curves, i, options.end, outcome.curve);
      lengthen(outcome.curve, options, options.length.value_or(0), runout);
      if (options.end == End::start) outcome.curve = mirrored(std::move(outcome.curve));
    });
    outcome.append_to(result);
  }
  return result;
}

SurfaceBatch extend_surfaces(const SurfaceBatch& surfaces, const ExtendOptions& options) {
  validate(options);
  if (!options.length) throw OptionError("surfaces are extended by --length");
  check_labels(surfaces.size(), surfaces.names, surfaces.report);
  SurfaceBatch result{.names = surfaces.names};
  Runout runout;
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    push_or_fail(result, [&] {
      return lengthened(whole_surface(valid_surface(surfaces, i), "extend"), options, options.length.value_or(0),
                        runout);
    });
  }
  return result;
}

}  // namespace batten::engine::extend
