#include "engine/eval/eval.hpp"

#include <fmt/core.h>

#include <span>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/tessellate/tessellate.hpp"

namespace batten::engine::eval {
namespace {

void set_even_parameters(Interval range, int count, std::vector<double>& params) {
  params.assign(count, range.end);
  const double step = (range.end - range.start) / (count - 1);
  for (int i = 0; i + 1 < count; ++i) params[i] = range.start + i * step;
}

/// The points of a cubic without weights at rising parameters, by de Boor's algorithm. Of two equal parameters, the
/// first is on the left of a break.
template <class Dim>
void evaluate_cubic(const Curve& curve, Dim dim, std::span<const double> params, double* points) {
  const double* const knots = curve.knots.data();
  const std::size_t last = find_span(curve.knots, 3, knots[curve.size()], Side::left);
  std::size_t span = 3;
  for (std::size_t i = 0; i < params.size(); ++i) {
    const double t = params[i];
    const bool before_break = i + 1 < params.size() && params[i + 1] == t;
    while (span < last && (knots[span + 1] < t || (knots[span + 1] == t && (!before_break || knots[span] == t))))
      ++span;
    const auto share = [&](std::size_t from, std::size_t to) { return (t - knots[from]) / (knots[to] - knots[from]); };
    const double shares[] = {share(span - 2, span + 1), share(span - 1, span + 2), share(span, span + 3),
                             share(span - 1, span + 1), share(span, span + 2),     share(span, span + 1)};
    const auto mix = [&](int k, double a, double b) { return (1 - shares[k]) * a + shares[k] * b; };
    for (int d = 0; d < dim; ++d) {
      const double* const p = &curve.control_points[(span - 3) * dim + d];
      const double middle = mix(1, p[dim], p[2 * dim]);
      *points++ = mix(5, mix(3, mix(0, p[0], p[dim]), middle), mix(4, middle, mix(2, p[2 * dim], p[3 * dim])));
    }
  }
}

void evaluate_any(const Curve& curve, const std::vector<double>& params, SampleBatch& samples) {
  Evaluator evaluator(curve, samples.derivative_count);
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
}

void append_samples(const Curve& curve, const std::vector<double>& params, SampleBatch& samples) {
  const std::size_t first = samples.points.size();
  if (curve.degree == 3 && curve.weights.empty() && curve.radii.empty() && samples.derivative_count == 0) {
    samples.points.resize(first + params.size() * curve.dim);
    with_dim(curve.dim, [&](auto dim) { evaluate_cubic(curve, dim, params, &samples.points[first]); });
  } else {
    evaluate_any(curve, params, samples);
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
  // A count may be huge, and the curves that would need the room may have failed.
  const std::size_t expected = std::min<std::size_t>(curves.size() * options.count.value_or(0), max_samples_per_curve);
  samples.points.reserve(expected * curves.dim);
  samples.params.reserve(expected);
  Curve curve;
  std::vector<double> params;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    record_outcome(samples.report, [&] {
      load_valid_curve(curves, i, curve);
      if (options.count) set_even_parameters(domain(curve), *options.count, params);
      if (options.tol) params = flattening_parameters(curve, *options.tol);
      append_samples(curve, params, samples);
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
