#include "engine/convert/convert.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "batten/surface_toolkit.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/validate.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::convert {
namespace {

void refuse_lowering(int own, int degree) {
  if (own <= degree) return;
  throw Failure(Status::no_solution,
                fmt::format("degree {} cannot be lowered to {}; sample it with eval and fit that", own, degree));
}

Curve in_degree(const Curve& curve, int degree) {
  refuse_lowering(curve.degree, degree);
  return raise_degree(curve, degree);
}

Surface in_degree(const Surface& surface, int degree) {
  refuse_lowering(std::max(surface.degree_u, surface.degree_v), degree);
  return raise_degree(surface, degree, degree);
}

template <class Spline>
Spline converted(Spline spline, const ConvertOptions& options, double& moved) {
  if (options.degree) spline = in_degree(spline, *options.degree);
  if (options.simplify) spline = simplify(spline, *options.simplify, &moved);
  if (options.bezier) spline = to_bezier(spline);
  return spline;
}

void keep_segments(const CurveBatch& curves, CurveBatch& result) {
  if (curves.segment_offsets.empty()) return;
  result.segment_offsets = {0};
  for (std::size_t i = 0; i < curves.size(); ++i) {
    for (std::size_t k = curves.segment_offsets[i];
         k < curves.segment_offsets[i + 1] && result.report.status[i] == Status::ok; ++k) {
      result.segment_kinds.push_back(curves.segment_kinds[k]);
      result.segment_params.insert(result.segment_params.end(),
                                   {curves.segment_params[2 * k], curves.segment_params[2 * k + 1]});
    }
    result.segment_offsets.push_back(result.segment_kinds.size());
  }
}

/// Converts what `valid_item` gives for each index of `batch`, into `result`.
template <class SplineBatch, class ValidItem>
void convert_items(const SplineBatch& batch, const ValidItem& valid_item, const ConvertOptions& options,
                   SplineBatch& result) {
  validate(options);
  result.names = batch.names;
  auto& measures = result.report.measures = batch.report.measures;
  if (options.simplify) measures["moved"].assign(batch.size(), 0);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    double moved = 0;
    push_or_fail(result, [&] { return converted(valid_item(batch, i), options, moved); });
    for (auto& [name, values] : measures) {
      if (name == "moved" || name == "max_error") values[i] += moved;
      if (result.report.status[i] != Status::ok) values[i] = std::numeric_limits<double>::quiet_NaN();
    }
  }
}

}  // namespace

void validate(const ConvertOptions& options) {
  if (options.degree && (*options.degree < 1 || *options.degree > max_degree)) {
    throw OptionError(fmt::format("--degree must be 1 to {}, not {}", max_degree, *options.degree));
  }
  if (options.simplify && !(*options.simplify >= 0 && std::isfinite(*options.simplify))) {
    throw OptionError(fmt::format("--simplify must be finite and 0 or more, not {}", *options.simplify));
  }
}

CurveBatch convert_curves(const CurveBatch& curves, const ConvertOptions& options) {
  check_layout(curves);
  CurveBatch result{.dim = curves.dim, .params = curves.params, .param_offsets = curves.param_offsets};
  convert_items(curves, valid_curve, options, result);
  if (!options.degree && !options.simplify && !options.bezier) {
    result.against = curves.against;
    result.contract = curves.contract;
  }
  if (!options.simplify) keep_segments(curves, result);
  return result;
}

SurfaceBatch convert_surfaces(const SurfaceBatch& surfaces, const ConvertOptions& options) {
  check_labels(surfaces.size(), surfaces.names, surfaces.report);
  SurfaceBatch result;
  convert_items(surfaces, valid_surface, options, result);
  return result;
}

}  // namespace batten::engine::convert

namespace batten {

CurveBatch convert(const CurveBatch& curves, const ConvertOptions& options) {
  return on_all_cores(engine::convert::convert_curves, options, curves);
}

SurfaceBatch convert(const SurfaceBatch& surfaces, const ConvertOptions& options) {
  return on_all_cores(engine::convert::convert_surfaces, options, surfaces);
}

}  // namespace batten
