#include "engine/extend/lengthen.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/extend/conic_runout.hpp"
#include "engine/extend/extend.hpp"
#include "engine/extend/smooth_runout.hpp"
#include "engine/extend/tail.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/whole.hpp"

namespace batten::engine::extend {
namespace {

/// Extends bundles in one shape. The smooth ones wait for `finish`, so that they can share the lanes.
class Lengthener {
 public:
  explicit Lengthener(ExtendShape shape) : shape_(shape) {}

  /// Throws Failure.
  void add(Outcome& bundle, Columns columns, double length) {
    if (shape_ == ExtendShape::smooth && bundle.curve.degree > 1) return waiting_.push_back({&bundle, columns, length});
    add_conic_runout(bundle.curve, columns, length, shape_ == ExtendShape::arc, end_);
  }

  void finish() { smooth_.run(waiting_); }

 private:
  ExtendShape shape_;
  BundlePoint end_;
  SmoothRunouts smooth_;
  std::vector<Runout> waiting_;
};

Surface lengthened(Surface surface, const ExtendOptions& options, double wanted, Lengthener& lengthener) {
  constexpr int rounds = 4;
  const Direction edge = options.edge;
  if (is_closed_along(surface, edge))
    throw Failure(Status::invalid_curve,
                  "the surface is closed that way, and has no edge to extend; --edge picks the other");
  const bool adds_weights = options.shape == ExtendShape::arc && surface.weights.empty();
  if (adds_weights) surface.weights.resize(surface.nu * surface.nv, 1);
  Curve lines = clamp(lines_along(surface, edge));
  if (options.end == End::start) lines = mirrored(std::move(lines));
  const Columns columns{.dim = 3, .weight = !surface.weights.empty()};
  const double joint = lines.knots.back();
  const Interval along_edge = domain(surface, across(edge));
  // The net's lines grow by `mean` on average, which the middle of the edge need not.
  double mean = wanted;
  for (int round = 1;; ++round) {
    Outcome longer{{}, lines};
    lengthener.add(longer, columns, mean);
    lengthener.finish();
    if (longer.failure) throw Failure(*longer.failure);
    const Curve middle =
        iso_curve(with_lines(surface, edge, longer.curve), across(edge), (along_edge.start + along_edge.end) / 2);
    const double ratio = wanted / length(segment(middle, {joint, longer.curve.knots.back()}));
    if (!(ratio < 1e3))
      throw Failure(Status::no_solution, "the surface has no direction to go on in at the middle of that edge");
    mean *= ratio;
    if (round < rounds && std::abs(ratio - 1) >= 1e-4) continue;
    surface = with_lines(surface, edge, options.end == End::start ? mirrored(std::move(longer.curve)) : longer.curve);
    const auto is_one = [](double weight) { return std::abs(weight - 1) <= 8 * double_epsilon; };
    if (adds_weights && std::ranges::all_of(surface.weights, is_one)) surface.weights.clear();
    return surface;
  }
}

}  // namespace

CurveBatch lengthen_curves(const CurveBatch& curves, const ExtendOptions& options) {
  check_layout(curves);
  CurveBatch result{.dim = curves.dim, .names = curves.names};
  const std::size_t usual_growth = (options.shape == ExtendShape::smooth ? 12 : 6) * curves.size();
  result.knots.reserve(curves.knots.size() + usual_growth);
  result.control_points.reserve(curves.control_points.size() + usual_growth * curves.dim);
  if (options.shape == ExtendShape::arc) result.weights.reserve(curves.offsets.back() + usual_growth);
  Lengthener lengthener(options.shape);
  std::vector<std::pair<Outcome, Columns>> block(std::min(curves_per_block, curves.size()));
  for (std::size_t first = 0; first < curves.size(); first += block.size()) {
    const std::size_t count = std::min(block.size(), curves.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      Outcome& outcome = block[i].first;
      outcome.attempt([&] {
        Curve& curve = outcome.curve;
        load_open_curve(curves, first + i, options.end, curve);
        if (options.shape == ExtendShape::arc && !curve.radii.empty()) curve.weights.resize(curve.size(), 1);
        const Columns columns = block[i].second = columns_of(curve);
        if (columns.width() > columns.dim) curve = lift(curve);
        lengthener.add(outcome, columns, options.length.value_or(0));
      });
    }
    lengthener.finish();
    for (std::size_t i = 0; i < count; ++i) {
      Outcome& outcome = block[i].first;
      const Columns columns = block[i].second;
      if (!outcome.failure && columns.width() > columns.dim)
        outcome.attempt([&] { outcome.curve = project(std::move(outcome.curve), columns); });
      if (!outcome.failure && options.end == End::start) outcome.curve = mirrored(std::move(outcome.curve));
      outcome.append_to(result);
    }
  }
  return result;
}

SurfaceBatch extend_surfaces(const SurfaceBatch& surfaces, const ExtendOptions& options) {
  validate(options);
  if (!options.length) throw OptionError("surfaces are extended by --length");
  check_labels(surfaces.size(), surfaces.names, surfaces.report);
  SurfaceBatch result{.names = surfaces.names};
  Lengthener lengthener(options.shape);
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    push_or_fail(result, [&] {
      return lengthened(whole_surface(valid_surface(surfaces, i), "extend"), options, options.length.value_or(0),
                        lengthener);
    });
  }
  return result;
}

}  // namespace batten::engine::extend
