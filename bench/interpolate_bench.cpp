// Cubic interpolation of 64 points in 3D by chord length, beside SISL and OpenCASCADE.
#include <sisl.h>
#include <GeomAPI_Interpolate.hxx>
#include <TColgp_HArray1OfPnt.hxx>

#include <cstdlib>
#include <vector>

#include "batten/interpolate.hpp"
#include "bench/curve_data.hpp"

namespace batten::bench {
namespace {

constexpr int samples = 64;

bool interpolate_with_sisl(double* points) {
  int kinds[samples];
  std::fill_n(kinds, samples, 1);
  double end = 0;
  double* params = nullptr;
  SISLCurve* curve = nullptr;
  int count = 0;
  int status = 0;
  s1356(points, samples, 3, kinds, 0, 0, 1, 4, 0, &end, &curve, &params, &count, &status);
  if (curve != nullptr) freeCurve(curve);
  std::free(params);
  return status >= 0;
}

bool interpolate_with_opencascade(const double* points) {
  const Handle(TColgp_HArray1OfPnt) array = new TColgp_HArray1OfPnt(1, samples);
  for (int i = 0; i < samples; ++i) array->SetValue(i + 1, {points[3 * i], points[3 * i + 1], points[3 * i + 2]});
  GeomAPI_Interpolate interpolation(array, false, 1e-9);
  interpolation.Perform();
  return interpolation.IsDone();
}

/// batten's time is that of the public call: packing, solving, and building the result.
void cubic_interpolation(benchmark::State& state) {
  SampleBatch walks = random_walks(samples);
  bool ok = true;
  const auto each_curve = [&](const auto& peer) {
    for (std::size_t i = 0; i < batch_size; ++i) ok = peer(&walks.points[i * samples * 3]) && ok;
  };
  for ([[maybe_unused]] const auto run : state) {
    const auto times = least_times_on_one_thread(
        9, {[&] { ok = all_ok(interpolate(walks)) && ok; }, [&] { each_curve(interpolate_with_sisl); },
            [&] { each_curve(interpolate_with_opencascade); }});
    const double ours = times[0], sisl = times[1], opencascade = times[2];
    const double to_ns_per_point = 1e9 / (batch_size * samples);
    state.SetIterationTime(ours);
    state.counters["batten_ns"] = ours * to_ns_per_point;
    state.counters["sisl_ns"] = sisl * to_ns_per_point;
    state.counters["opencascade_ns"] = opencascade * to_ns_per_point;
    state.counters["speedup"] = std::min(sisl, opencascade) / ours;
  }
  if (!ok) state.SkipWithError("a curve failed");
}
BENCHMARK(cubic_interpolation)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace batten::bench
