// Every operation in memory, through its public function.
//
// The curves are those of the file that BATTEN_BENCH_SAMPLES names, or else generated ones. BATTEN_BENCH_THREADS gives
// the number of threads, and is 1 by default.
#include <cstdlib>
#include <string>

#include "batten/blend.hpp"
#include "batten/clean.hpp"
#include "batten/compare.hpp"
#include "batten/convert.hpp"
#include "batten/eval.hpp"
#include "batten/extend.hpp"
#include "batten/fit.hpp"
#include "batten/hermite.hpp"
#include "batten/interpolate.hpp"
#include "batten/io.hpp"
#include "batten/loft.hpp"
#include "batten/sketch.hpp"
#include "batten/slice.hpp"
#include "batten/surface_fit.hpp"
#include "batten/trim.hpp"
#include "batten/verify.hpp"
#include "bench/curve_data.hpp"
#include "engine/pipeline/parallel.hpp"
#include "tests/engine/sketch/plates.hpp"
#include "tests/engine/slice/solids.hpp"
#include "tests/engine/surfaces/shapes.hpp"

namespace batten::bench {
namespace {

std::string setting(const char* name, const char* otherwise) {
  const char* const value = std::getenv(name);
  return value == nullptr ? otherwise : value;
}

const SampleBatch& samples() {
  static const std::string path = setting("BATTEN_BENCH_SAMPLES", "");
  static const SampleBatch batch =
      path.empty() ? noisy_arcs(3, 512) : std::get<SampleBatch>(read(path, Kind::samples).batch);
  return batch;
}

/// The fitted samples. None is closed, so that all can be extended.
const CurveBatch& curves() {
  static const CurveBatch batch = fit(samples(), {.rel_tol = 1e-3, .closed = Closed::no});
  return batch;
}

/// The curves again, each moved to start straight ahead of its own end.
CurveBatch curves_ahead() {
  CurveBatch ahead = curves();
  const std::size_t dim = ahead.dim;
  for (std::size_t i = 0; i < ahead.size(); ++i) {
    const Curve curve = curves()[i];
    if (curve.size() < 2) continue;
    const double* const last = &curve.control_points[(curve.size() - 1) * dim];
    for (std::size_t k = 0; k < curve.control_points.size(); ++k) {
      const std::size_t c = k % dim;
      ahead.control_points[ahead.offsets[i] * dim + k] += 3 * last[c] - 2 * (last - dim)[c] - curve.control_points[c];
    }
  }
  return ahead;
}

/// Reports the time for each of `count` things, which `unit` names.
void measure(benchmark::State& state, const char* unit, std::size_t count, const std::function<void()>& work) {
  with_threads(std::stoi(setting("BATTEN_BENCH_THREADS", "1")), [&] {
    for ([[maybe_unused]] const auto run : state) {
      const double seconds = least_seconds(work);
      state.SetIterationTime(seconds);
      state.counters["ns"] = seconds * 1e9 / double(count);
    }
  });
  state.SetLabel(unit);
}

void on_samples(benchmark::State& state, void (*operation)(const SampleBatch&)) {
  measure(state, "sample", samples().offsets.back(), [&] { operation(samples()); });
}

void on_curves(benchmark::State& state, void (*operation)(const CurveBatch&)) {
  measure(state, "curve", curves().size(), [&] { operation(curves()); });
}

void verify_curves(benchmark::State& state) {
  const CurveBatch& fitted = curves();
  measure(state, "sample", samples().offsets.back(),
          [&] { verify(samples(), fitted, {.rel_tol = 1e-3, .closed = Closed::no}); });
}

void sketch_plates(benchmark::State& state) {
  const SampleBatch scans = plates::scanned_plates(100, 0.2);
  measure(state, "sample", scans.offsets.back(), [&] { sketch(scans, {.tol = 0.05}); });
}

void convert_hermite(benchmark::State& state) {
  const SampleBatch points = eval(curves(), {.count = 64, .derivatives = 1});
  measure(state, "sample", points.offsets.back(), [&] { hermite(points); });
}

void extend_curves(benchmark::State& state, ExtendMethod method) {
  const CurveBatch ahead = curves_ahead();
  SampleBatch targets{.dim = ahead.dim};
  for (std::size_t i = 0; i < ahead.size(); ++i) {
    const Curve curve = ahead[i];
    if (curve.size() > 0)
      targets.points.insert(targets.points.end(), &curve.control_points[0], &curve.control_points[curve.dim]);
    targets.offsets.push_back(targets.points.size() / targets.dim);
  }
  measure(state, "curve", ahead.size(), [&] { extend(curves(), targets, {.method = method}); });
}

void blend_curves(benchmark::State& state, BlendMethod method) {
  const CurveBatch ahead = curves_ahead();
  measure(state, "curve", ahead.size(), [&] { blend(curves(), ahead, {.method = method}); });
}

void slice_mesh(benchmark::State& state) {
  const Mesh mesh = solids::torus(512, 256);
  measure(state, "triangle", mesh.triangles.size(), [&] { slice(mesh, {.count = 100}); });
}

/// Wavy sheets, as grids of 40 by 40 points.
GridBatch sheet_grids() {
  std::mt19937 random(1);
  GridBatch grids;
  for (int i = 0; i < 64; ++i) {
    const SurfaceBatch sheet = shapes::batch_of(shapes::wavy_sheet(random, 3, 3, false));
    grids.grids.push_back({40, 40, eval(sheet, {.count = 40}).meshes[0].vertices});
  }
  return grids;
}

void fit_grids(benchmark::State& state) {
  const GridBatch grids = sheet_grids();
  measure(state, "sample", grids.size() * 1600, [&] { fit_surface(grids, {.tol = 1e-3}); });
}

void loft_sections(benchmark::State& state) {
  const SampleBatch sections = vase(128);
  measure(state, "sample", sections.offsets.back(), [&] { loft(sections, {.tol = 1e-3}); });
}

void fit_cloud(benchmark::State& state) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> anywhere;
  MeshBatch clouds{.meshes = {{}}};
  for (int i = 0; i < 20'000; ++i) {
    const double x = anywhere(random), y = anywhere(random);
    clouds.meshes[0].vertices.insert(clouds.meshes[0].vertices.end(), {x, y, 0.1 * std::sin(9 * x * y)});
  }
  measure(state, "sample", 20'000, [&] { fit_scattered(clouds); });
}

/// A ring that is cut across, so that its sections split and merge.
void loft_mesh(benchmark::State& state, std::uint32_t around) {
  const Mesh mesh = solids::torus(around, around / 2);
  measure(state, "triangle", mesh.triangles.size(), [&] { loft(mesh); });
}

void compare_mesh(benchmark::State& state) {
  const Mesh mesh = solids::torus(1000, 500);
  const SurfaceBatch model = loft(solids::torus(256, 128), {.solid = true});
  measure(state, "triangle", mesh.triangles.size(), [&] { compare(mesh, model); });
}

void trim_and_mesh(benchmark::State& state) {
  SurfaceBatch squares;
  for (int i = 0; i < 64; ++i) squares.push_back(shapes::unit_square());
  const CurveBatch loops = shapes::batch_of({shapes::circle(0.5, 0.5, 0.4), shapes::circle(0.5, 0.5, 0.2)});
  measure(state, "surface", squares.size(), [&] { eval(trim(squares, loops), {.tol = 1e-3}); });
}

template <class... Arguments>
void add(const char* name, Arguments... arguments) {
  benchmark::RegisterBenchmark(name, arguments...)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

[[maybe_unused]] const bool registered = [] {
  add("fit --effort fast", on_samples, [](const SampleBatch& batch) { fit(batch, {.effort = Effort::fast}); });
  add("fit", on_samples, [](const SampleBatch& batch) { fit(batch); });
  add("fit --effort best", on_samples, [](const SampleBatch& batch) { fit(batch, {.effort = Effort::best}); });
  add("clean", on_samples, [](const SampleBatch& batch) { clean(batch); });
  add("sketch", sketch_plates);
  add("verify", verify_curves);
  add("interpolate", on_samples, [](const SampleBatch& batch) { interpolate(batch); });
  add("hermite", convert_hermite);
  add("eval --count 64", on_curves, [](const CurveBatch& batch) { eval(batch, {.count = 64}); });
  add("convert --degree 5", on_curves, [](const CurveBatch& batch) { convert(batch, {.degree = 5}); });
  add("extend", extend_curves, ExtendMethod::fair);
  add("extend --method strain", extend_curves, ExtendMethod::strain);
  add("blend", blend_curves, BlendMethod::fair);
  add("blend --method liu", blend_curves, BlendMethod::liu);
  add("slice", slice_mesh);
  add("surface", fit_grids);
  add("surface, scattered", fit_cloud);
  add("loft", loft_sections);
  add("loft, 100,000 triangles", loft_mesh, 316U);
  add("loft, 1,000,000 triangles", loft_mesh, 1000U);
  add("compare", compare_mesh);
  add("trim, then eval", trim_and_mesh);
  return true;
}();

}  // namespace
}  // namespace batten::bench
