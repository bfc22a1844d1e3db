// Slicing is linear in triangles plus output: the time for each stays level as the mesh and the planes grow.
#include <benchmark/benchmark.h>

#include "tests/engine/slice/solids.hpp"

namespace {

void slice_repeatedly(benchmark::State& state, const batten::Mesh& mesh, int planes) {
  const std::size_t input = mesh.triangles.empty() ? mesh.vertices.size() / 3 : mesh.triangles.size();
  std::size_t output = 0;
  for ([[maybe_unused]] auto iteration : state) {
    output = batten::slice(mesh, {.normal = {0.1, 0.2, 1}, .count = planes}).offsets.back();
  }
  const auto work = static_cast<double>(input + output);
  state.SetComplexityN(static_cast<std::int64_t>(work));
  state.counters["in"] = static_cast<double>(input);
  state.counters["out"] = static_cast<double>(output);
  state.counters["each"] = {work, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

/// A torus with `size` vertices across its tube, and as many planes: input and output grow together.
void growing_mesh(benchmark::State& state) {
  const auto size = static_cast<std::uint32_t>(state.range(0));
  slice_repeatedly(state, batten::solids::unwelded(batten::solids::torus(2 * size, size)), static_cast<int>(size));
}

/// One mesh and ever more planes. Testing each triangle against each plane would be far from linear here.
void growing_planes(benchmark::State& state) {
  slice_repeatedly(state, batten::solids::torus(256, 128), static_cast<int>(state.range(0)));
}

void growing_cloud(benchmark::State& state) {
  const auto size = static_cast<std::uint32_t>(state.range(0));
  slice_repeatedly(state, {batten::solids::torus(3 * size, size).vertices}, static_cast<int>(size / 16));
}

void configure(benchmark::internal::Benchmark* benchmark) {
  benchmark->Unit(benchmark::kMillisecond)->UseRealTime()->Complexity(benchmark::oN);
}

}  // namespace

BENCHMARK(growing_mesh)->RangeMultiplier(2)->Range(64, 1024)->Apply(configure);
BENCHMARK(growing_planes)->RangeMultiplier(4)->Range(64, 4096)->Apply(configure);
BENCHMARK(growing_cloud)->RangeMultiplier(2)->Range(128, 512)->Apply(configure);
