// Table 1 of Lu et al. (2016), the fair extension beside OpenCASCADE's, and the other kinds beside that and `fit`.
#include <GeomLib.hxx>
#include <Geom_BSplineCurve.hxx>

#include <cmath>
#include <vector>

#include "batten/extend.hpp"
#include "batten/fit.hpp"
#include "batten/interpolate.hpp"
#include "bench/curve_data.hpp"
#include "engine/extend/extension.hpp"
#include "kernels/curves/extension.hpp"
#include "tests/peers/curves/opencascade_curve.hpp"

namespace batten::bench {
namespace {

constexpr std::size_t original_samples = 16;

/// The first samples of each walk become a curve, and the rest its targets.
std::pair<CurveBatch, SampleBatch> curves_with_targets(int degree, std::size_t target_count) {
  const SampleBatch walks = random_walks(original_samples + target_count);
  SampleBatch heads{.dim = 3};
  SampleBatch targets{.dim = 3};
  for (std::size_t i = 0; i < batch_size; ++i) {
    const double* first = &walks.points[3 * walks.offsets[i]];
    const double* cut = first + 3 * original_samples;
    heads.points.insert(heads.points.end(), first, cut);
    heads.offsets.push_back(heads.points.size() / 3);
    targets.points.insert(targets.points.end(), cut, cut + 3 * target_count);
    targets.offsets.push_back(targets.points.size() / 3);
  }
  return {interpolate(heads, {.degree = degree}), targets};
}

/// The problems that `extend` poses for the curves.
std::vector<SplineProblem> posed_problems(const CurveBatch& curves, const SampleBatch& targets, ExtendMethod method) {
  std::vector<SplineProblem> problems;
  engine::extend::Extension extension;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (!extension.start(curves, targets, i, {.method = method})) throw Error("a curve failed");
    problems.push_back(extension.problem());
  }
  return problems;
}

/// All problems in the lanes of one instruction set. A kernel overwrites the original's control points, so each run
/// puts them back.
class PackedBatch {
 public:
  PackedBatch(const std::vector<SplineProblem>& problems, kernels::Isa isa)
      : shape_(problems[0]), isa_(isa), lanes_(kernels::double_lanes(isa)) {
    pack(problems, &SplineProblem::knots, knots_);
    pack(problems, &SplineProblem::values, values_);
    pack(problems, &SplineProblem::points, originals_);
    points_.reserve(batch_size * shape_.count() * shape_.width);
  }

  /// Like `extend`, it leaves each vector's results in one reused buffer, unless `store_all` gives each its own place.
  void run(const kernels::Kernel<void(const kernels::SplineLanes&)>& kernel, bool store_all = false) const {
    for (std::size_t i = 0; i < batch_size; i += lanes_) {
      double* points = points_.data() + (store_all ? i * shape_.count() * shape_.width : 0);
      std::copy_n(originals_.data() + i * shape_.points.size(), lanes_ * shape_.points.size(), points);
      kernel.on(isa_)({shape_.degree, shape_.width, shape_.count(), shape_.conditions.size(), shape_.conditions.data(),
                       knots_.data() + i * shape_.knots.size(), nullptr, values_.data() + i * shape_.values.size(),
                       points});
    }
  }

 private:
  void pack(const std::vector<SplineProblem>& problems, std::vector<double> SplineProblem::*member,
            AlignedBuffer<double>& buffer) const {
    const std::size_t size = (shape_.*member).size();
    double* packed = buffer.reserve(batch_size * size);
    for (std::size_t i = 0; i < batch_size; ++i) {
      for (std::size_t k = 0; k < size; ++k)
        packed[(i / lanes_ * size + k) * lanes_ + i % lanes_] = (problems[i].*member)[k];
    }
  }

  SplineProblem shape_;
  kernels::Isa isa_;
  std::size_t lanes_;
  AlignedBuffer<double> knots_, values_, originals_, points_;
};

/// Sorting into groups, packing, Lu's kernel and unpacking, as `extend` does them.
void run_with_packing(std::vector<SplineProblem>& problems) {
  const std::size_t original_size = problems[0].points.size();
  ProblemLanes lanes;
  std::vector<SplineProblem*> block;
  for (SplineProblem& problem : problems) {
    problem.points.resize(original_size);
    block.push_back(&problem);
    if (block.size() < curves_per_block && &problem != &problems.back()) continue;
    lanes.for_each_group(block, [&](ProblemLanes::Group) { kernels::extend_uniform(lanes.lanes()); });
    block.clear();
  }
}

/// As in the paper, this is a timing only: with so many bare positions, both methods blow up.
void table_1(benchmark::State& state) {
  const auto [curves, targets] = curves_with_targets(static_cast<int>(state.range(1)), state.range(0));
  const std::vector<SplineProblem> chord = posed_problems(curves, targets, ExtendMethod::chord);
  std::vector<SplineProblem> uniform = posed_problems(curves, targets, ExtendMethod::uniform);
  const PackedBatch hu(chord, kernels::Isa::scalar);
  const PackedBatch lu(uniform, kernels::Isa::scalar);
  const PackedBatch simd(uniform, kernels::active_isa());
  for ([[maybe_unused]] const auto run : state) {
    const auto times = least_times(
        11, {[&] { hu.run(kernels::extend_by_unclamping); }, [&] { lu.run(kernels::extend_uniform); },
             [&] { simd.run(kernels::extend_uniform); }, [&] { run_with_packing(uniform); },
             [&] { lu.run(kernels::extend_uniform, true); }, [&] { simd.run(kernels::extend_uniform, true); }});
    const char* const columns[] = {"hu_ns", "lu_ns", "lu_simd_ns", "lu_simd_packing_ns"};
    for (std::size_t i = 0; i < std::size(columns); ++i) state.counters[columns[i]] = times[i] * 1e9 / batch_size;
    state.SetIterationTime(times[2]);
    state.counters["lu_over_hu"] = times[1] / times[0];
    state.counters["simd_speedup"] = times[1] / times[2];
    state.counters["simd_speedup_storing"] = times[4] / times[5];
  }
}
BENCHMARK(table_1)
    ->ArgsProduct({{8, 16, 32, 64}, {4, 5}})
    ->ArgNames({"targets", "degree"})
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

/// batten's time is that of the public call, with its checks. OpenCASCADE's curves are built beforehand.
void fair_to_one_target(benchmark::State& state) {
  const auto input = curves_with_targets(3, 1);
  std::vector<Handle(Geom_BSplineCurve)> peers(batch_size);
  for (std::size_t i = 0; i < batch_size; ++i) peers[i] = opencascade_curve(input.first[i]);
  bool ok = true;
  const auto extend_with_opencascade = [&] {
    for (std::size_t i = 0; i < batch_size; ++i) {
      const double* target = &input.second.points[3 * i];
      Handle(Geom_BoundedCurve) curve = peers[i];
      GeomLib::ExtendCurveToPoint(curve, {target[0], target[1], target[2]}, 2, true);
    }
  };
  for ([[maybe_unused]] const auto run : state) {
    const auto times = least_times_on_one_thread(
        9, {[&] { ok = all_ok(extend(input.first, input.second)) && ok; }, extend_with_opencascade});
    const double ours = times[0], opencascade = times[1];
    state.SetIterationTime(ours);
    state.counters["batten_ns"] = ours * 1e9 / batch_size;
    state.counters["opencascade_ns"] = opencascade * 1e9 / batch_size;
    state.counters["speedup"] = opencascade / ours;
  }
  if (!ok) state.SkipWithError("a curve failed");
}
BENCHMARK(fair_to_one_target)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);

constexpr double flight_tol = 2e-3;

/// Smooth paths in space. The first 100 samples of each are fitted, and the targets follow at the given stride.
std::pair<CurveBatch, SampleBatch> flights_with_targets(int target_count, int stride) {
  constexpr int fitted = 100;
  SampleBatch heads{.dim = 3}, targets{.dim = 3};
  for (std::size_t i = 0; i < batch_size; ++i) {
    for (int j = -fitted; j < target_count; ++j) {
      const double t = 0.37 * double(i) + 0.02 * (j + 1) * (j < 0 ? 1 : stride);
      std::vector<double>& points = (j < 0 ? heads : targets).points;
      points.insert(points.end(), {t + std::sin(0.9 * t), 3 * std::cos(0.5 * t), std::sin(1.3 * t)});
    }
    for (SampleBatch* batch : {&heads, &targets}) batch->offsets.push_back(batch->points.size() / 3);
  }
  return {fit(heads, {.tol = flight_tol}), targets};
}

/// The length is about the distance to the one target: a tenth of a flight, or a step of a jagged walk.
void by_length(benchmark::State& state) {
  const bool is_jagged = state.range(0) != 0;
  const auto input = is_jagged ? curves_with_targets(3, 1) : flights_with_targets(1, 10);
  bool ok = true;
  const auto lengthen = [&](ExtendShape shape) {
    return [&, shape] { ok = all_ok(extend(input.first, {.length = is_jagged ? 1.1 : 0.35, .shape = shape})) && ok; };
  };
  for ([[maybe_unused]] const auto run : state) {
    const auto times =
        least_times_on_one_thread(5, {[&] { extend(input.first, input.second); }, lengthen(ExtendShape::smooth),
                                      lengthen(ExtendShape::line), lengthen(ExtendShape::arc)});
    state.SetIterationTime(times[1]);
    state.counters["smooth_over_fair"] = times[1] / times[0];
    state.counters["line_over_fair"] = times[2] / times[0];
    state.counters["arc_over_fair"] = times[3] / times[0];
  }
  if (!ok) state.SkipWithError("a curve failed");
}
BENCHMARK(by_length)->DenseRange(0, 1)->ArgName("jagged")->Iterations(1)->UseManualTime()->Unit(
    benchmark::kMillisecond);

void within_tolerance(benchmark::State& state) {
  const auto input = flights_with_targets(400, 1);
  bool ok = true;
  for ([[maybe_unused]] const auto run : state) {
    const auto times = least_times_on_one_thread(
        3, {[&] { ok = all_ok(extend(input.first, input.second, {.tol = flight_tol})) && ok; },
            [&] { fit(input.second, {.tol = flight_tol}); }});
    state.SetIterationTime(times[0]);
    state.counters["over_fit"] = times[0] / times[1];
  }
  if (!ok) state.SkipWithError("a curve failed");
}
BENCHMARK(within_tolerance)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace batten::bench
