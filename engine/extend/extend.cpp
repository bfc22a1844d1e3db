#include "engine/extend/extend.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/extend/approximate.hpp"
#include "engine/extend/extension.hpp"
#include "engine/extend/lengthen.hpp"
#include "engine/extend/plane.hpp"
#include "engine/pipeline/parts.hpp"
#include "kernels/curves/extension.hpp"
#include "kernels/curves/pack.hpp"

namespace batten::engine::extend {
namespace {

/// Grows the tails that are in lanes, and notes how each turned out. `strain` has grown its own.
void grow_tails(ProblemLanes& lanes, ProblemLanes::Group group) {
  const auto& shape = static_cast<const TailProblem&>(*group[0]);
  if (shape.method == ExtendMethod::uniform) kernels::extend_uniform.on(lanes.isa())(lanes.lanes());
  if (shape.method == ExtendMethod::chord) kernels::extend_by_unclamping.on(lanes.isa())(lanes.lanes());
  if (shape.method == ExtendMethod::fair) {
    kernels::unclamp_joints.on(lanes.isa())(lanes.lanes());
    lanes.solve();
  }
  double miss[kernels::max_double_lanes];
  double swing[kernels::max_double_lanes];
  double relative_swing[kernels::max_double_lanes];
  kernels::check_extensions.on(lanes.isa())(lanes.lanes(),
                                            {shape.columns.dim, shape.columns.weight, miss, swing, relative_swing});
  for (std::size_t lane = 0; lane < group.size(); ++lane) {
    auto& tail = static_cast<TailProblem&>(*group[lane]);
    tail.miss = miss[lane];
    tail.swing = swing[lane];
    tail.relative_swing = relative_swing[lane];
  }
}

/// Solves the extensions' problems, and those that they pose next, until each has its outcome.
void finish_extensions(std::vector<Extension*>& pending, ProblemLanes& lanes) {
  std::vector<SplineProblem*> problems;
  while (!pending.empty()) {
    problems.resize(pending.size());
    std::transform(pending.begin(), pending.end(), problems.begin(), [](Extension* one) { return &one->problem(); });
    lanes.for_each_group(problems, [&](ProblemLanes::Group group) { grow_tails(lanes, group); });
    std::erase_if(pending, [](Extension* one) { return !one->advance(); });
  }
}

/// Asks for the values `first` to `last` of an array, as far as it has reserved them.
void fetch_values(const std::vector<double>& array, std::size_t first, std::size_t last) {
  constexpr std::size_t line = 8;
  for (std::size_t i = first; i < std::min(last, array.capacity()); i += line)
    __builtin_prefetch(array.data() + i, 0, 2);
}

/// Copying curves in and out waits for memory, unless a later curve and this one's place in the result are
/// fetched meanwhile. `ahead` is how much of the block comes before this curve, and is moved past it.
void fetch_for_copying(const std::vector<double>& input, const std::vector<std::size_t>& offsets, std::size_t curve,
                       std::size_t width, const std::vector<double>& output, std::size_t& ahead) {
  const std::size_t next = std::min(curve + 4, offsets.size() - 2);
  fetch_values(input, offsets[next] * width, offsets[next + 1] * width);
  const std::size_t size = (offsets[curve + 1] - offsets[curve] + 3) * width;
  fetch_values(output, output.size() + ahead, output.size() + ahead + size);
  ahead += size;
}

CurveBatch empty_extensions(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options) {
  CurveBatch result{.dim = curves.dim, .names = curves.names};
  if (options.keep_params) result.param_offsets = {0};
  const std::size_t usual_growth = targets.offsets.back() + 2 * curves.size();
  result.knots.reserve(curves.knots.size() + usual_growth);
  result.control_points.reserve(curves.control_points.size() + usual_growth * curves.dim);
  return result;
}

}  // namespace

void validate(const ExtendOptions& options) {
  const auto require = [](bool holds, const char* constraint) {
    if (!holds) throw OptionError(constraint);
  };
  const auto positive = [](std::optional<double> value) { return !value || (*value > 0 && std::isfinite(*value)); };
  require(positive(options.length), "--length must be finite and above 0");
  require(positive(options.tol), "--tol must be finite and above 0");
  require(options.length || options.shape == ExtendShape::smooth, "--shape needs --length");
  require(
      !options.length || !(options.tol || options.close || options.keep_params || options.method != ExtendMethod::fair),
      "--length takes --shape, and not --tol, --close, --method or --keep-params");
  require(!options.tol || !(options.close || options.method != ExtendMethod::fair),
          "--tol cannot be combined with --close or --method");
}

CurveBatch extend_curves(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options) {
  validate(options);
  if (options.length) throw OptionError("give --targets or --length, not both");
  check_layout(curves);
  check_layout(targets);
  expect_paired("the batch of curves", curves.size(), "the batch of targets", targets.size());
  if (curves.dim != targets.dim && !curves.control_points.empty() && !targets.points.empty()) {
    return extend_curves(curves, targets_in_plane(targets, curves), options);
  }
  if (options.tol) return approximate_targets(curves, targets, options);
  CurveBatch result = empty_extensions(curves, targets, options);
  ProblemLanes lanes;
  std::vector<Extension> block(std::min(curves_per_block, curves.size()));
  std::vector<Extension*> pending;
  for (std::size_t first = 0; first < curves.size(); first += block.size()) {
    const std::size_t count = std::min(block.size(), curves.size() - first);
    std::size_t knots_ahead = 0;
    std::size_t points_ahead = 0;
    for (std::size_t i = 0; i < count; ++i) {
      fetch_for_copying(curves.knots, curves.knot_offsets, first + i, 1, result.knots, knots_ahead);
      fetch_for_copying(curves.control_points, curves.offsets, first + i, curves.dim, result.control_points,
                        points_ahead);
      if (block[i].start(curves, targets, first + i, options)) pending.push_back(&block[i]);
    }
    finish_extensions(pending, lanes);
    for (std::size_t i = 0; i < count; ++i) block[i].append_to(result);
  }
  return result;
}

CurveBatch extend_without_targets(const CurveBatch& curves, const ExtendOptions& options) {
  validate(options);
  if (options.length) return lengthen_curves(curves, options);
  if (!options.close) throw OptionError("give --targets, --length, or --close to run each curve on to its own start");
  return extend_curves(curves, {.dim = curves.dim, .offsets = std::vector<std::size_t>(curves.size() + 1)}, options);
}

}  // namespace batten::engine::extend

namespace batten {

CurveBatch extend(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options) {
  return on_all_cores(engine::extend::extend_curves, options, curves, targets);
}

CurveBatch extend(const CurveBatch& curves, const ExtendOptions& options) {
  return on_all_cores(engine::extend::extend_without_targets, options, curves);
}

SurfaceBatch extend(const SurfaceBatch& surfaces, const ExtendOptions& options) {
  return on_all_cores(engine::extend::extend_surfaces, options, surfaces);
}

}  // namespace batten
