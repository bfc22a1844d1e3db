// `sketch` beside `fit` on the same scans of machined plates, and beside itself on longer curves.
#include <benchmark/benchmark.h>

#include "batten/sketch.hpp"
#include "bench/timing.hpp"
#include "tests/engine/sketch/plates.hpp"

namespace batten::bench {
namespace {

constexpr double scan_tol = 0.05, scan_step = 0.2;

void beside_fit(benchmark::State& state) {
  const SampleBatch scans = plates::scanned_plates(200, scan_step);
  std::vector<double> times;
  for ([[maybe_unused]] auto iteration : state)
    times = least_times_on_one_thread(
        7, {[&] { sketch(scans, {.tol = scan_tol}); }, [&] { fit(scans, {.tol = scan_tol}); }});
  state.counters["ns_per_sample"] = 1e9 * times[0] / double(scans.offsets.back());
  state.counters["over_fit"] = times[0] / times[1];
  if (times[0] > 3 * times[1]) state.SkipWithError("more than three times as long as fit");
}

/// One curve of about `count` samples: a plate that is sampled more finely, or many plates that are joined in a row.
SampleBatch long_curve(double count, bool is_finer) {
  constexpr double plate_length = 290, pitch = 120;
  if (is_finer) return plates::scanned_plates(1, plate_length / count);
  SampleBatch row = plates::scanned_plates(int(count * scan_step / plate_length) + 1, scan_step);
  for (std::size_t plate = 0; plate < row.size(); ++plate) {
    for (std::size_t i = row.offsets[plate]; i < row.offsets[plate + 1]; ++i)
      row.points[2 * i + 1] += pitch * double(plate);
  }
  return {.dim = 2, .points = row.points, .offsets = {0, row.offsets.back()}};
}

/// "growth" is the time for a sample of a curve of a million, over that in one of ten thousand.
void growth(benchmark::State& state) {
  const SampleBatch small = long_curve(1e4, state.range(0) != 0), large = long_curve(1e6, state.range(0) != 0);
  std::vector<double> times;
  for ([[maybe_unused]] auto iteration : state)
    times = least_times_on_one_thread(
        5, {[&] { sketch(small, {.tol = scan_tol}); }, [&] { sketch(large, {.tol = scan_tol}); }});
  const double each = times[1] / double(large.offsets.back()), ratio = each / (times[0] / double(small.offsets.back()));
  state.counters["ns_per_sample"] = 1e9 * each;
  state.counters["growth"] = ratio;
  if (ratio > 2) state.SkipWithError("a sample takes more than twice as long as in a short curve");
}

BENCHMARK(beside_fit)->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK(growth)->ArgName("finer")->Arg(0)->Arg(1)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace batten::bench
