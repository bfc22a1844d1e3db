#include "engine/eval/eval.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/tessellate/tessellate.hpp"

namespace batten::engine::eval {
namespace {

std::vector<double> even_parameters(Interval range, int count) {
  std::vector<double> params(count, range.end);
  const double step = (range.end - range.start) / (count - 1);
  for (int i = 0; i + 1 < count; ++i) params[i] = range.start + i * step;
  return params;
}

void append_samples(const Curve& curve, const std::vector<double>& params, SampleBatch& samples) {
  Evaluator evaluator(curve, samples.derivative_count);
  const std::size_t first = samples.points.size();
  for (std::size_t i = 0; i < params.size(); ++i) {
    const bool before_break = i + 1 < params.size() && params[i + 1] == params[i];
    const double* row = evaluator.at(params[i], before_break ? Side::left : Side::right);
    samples.points.insert(samples.points.end(), row, row + curve.dim);
    if (!curve.radii.empty()) samples.radii.push_back(row[curve.dim]);
    for (int k = 1; k <= samples.derivative_count; ++k) {
      row += evaluator.width();
      samples.derivatives.insert(samples.derivatives.end(), row, row + curve.dim);
    }
  }
  samples.params.insert(samples.params.end(), params.begin(), params.end());
  // The two ends of a periodic curve agree only to rounding, and readers know a closed curve by their being equal.
  if (is_periodic(curve)) {
    std::copy_n(&samples.points[first], curve.dim, samples.points.end() - curve.dim);
    if (!curve.radii.empty()) samples.radii.back() = samples.radii[first / curve.dim];
  }
}

/// Runs `make` for the next item, and records how it went.
template <class Make>
void record_outcome(Report& report, const Make& make) {
  try {
    make();
    report.status.push_back(Status::ok);
  } catch (const Failure& failure) {
    if (*failure.what() != '\0') report.reasons[report.status.size()] = failure.what();
    report.status.push_back(failure.status());
  }
}

}  // namespace

void validate(const EvalOptions& options) {
  if (options.count.has_value() == options.tol.has_value()) throw OptionError("give either --count or --tol");
  if (options.count && (*options.count < 2 || *options.count > static_cast<int>(max_samples_per_curve))) {
    throw OptionError(fmt::format("--count must be 2 to 20 million, not {}", *options.count));
  }
  if (options.tol && !(*options.tol > 0 && std::isfinite(*options.tol))) {
    throw OptionError(fmt::format("--tol must be positive and finite, not {}", *options.tol));
  }
  if (options.derivatives < 0 || options.derivatives > max_degree) {
    throw OptionError(fmt::format("--derivatives must be 0 to {}, not {}", max_degree, options.derivatives));
  }
}

SampleBatch eval_curves(const CurveBatch& curves, const EvalOptions& options) {
  validate(options);
  check_layout(curves);
  SampleBatch samples{.dim = curves.dim, .names = curves.names, .derivative_count = options.derivatives};
  samples.closed.resize(curves.size());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    record_outcome(samples.report, [&] {
      const Curve curve = valid_curve(curves, i);
      append_samples(
          curve,
          options.count ? even_parameters(domain(curve), *options.count) : flattening_parameters(curve, *options.tol),
          samples);
      samples.closed[i] = curve.closed || is_periodic(curve) ? 1 : 0;
    });
    samples.offsets.push_back(samples.params.size());
  }
  return samples;
}

MeshBatch eval_surfaces(const SurfaceBatch& surfaces, const EvalOptions& options) {
  validate(options);
  if (options.derivatives > 0) throw OptionError("--derivatives is for curves; a mesh cannot hold them");
  check_labels(surfaces.size(), surfaces.names, surfaces.report);
  MeshBatch meshes{.meshes = std::vector<Mesh>(surfaces.size()), .names = surfaces.names};
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    record_outcome(meshes.report, [&] {
      const Surface& surface = valid_surface(surfaces, i);
      meshes.meshes[i] = options.count ? tessellate_grid(surface, *options.count) : tessellate(surface, *options.tol);
    });
  }
  return meshes;
}

}  // namespace batten::engine::eval

namespace batten {

SampleBatch eval(const CurveBatch& curves, const EvalOptions& options) {
  return on_all_cores(engine::eval::eval_curves, options, curves);
}

MeshBatch eval(const SurfaceBatch& surfaces, const EvalOptions& options) {
  return on_all_cores(engine::eval::eval_surfaces, options, surfaces);
}

}  // namespace batten
