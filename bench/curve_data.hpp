// Seeded input for the curve benchmarks.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <random>

#include "batten/samples.hpp"
#include "batten/splines.hpp"

namespace batten::bench {

inline constexpr std::size_t batch_size = 10'000;

/// Random walks in 3D that drift along the first axis.
inline SampleBatch random_walks(std::size_t samples) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> step(-0.5, 0.5);
  SampleBatch walks{.dim = 3};
  for (std::size_t curve = 0; curve < batch_size; ++curve) {
    double point[3] = {};
    for (std::size_t i = 0; i < samples; ++i) {
      for (int c = 0; c < 3; ++c) walks.points.push_back(point[c] += step(random) + (c == 0 ? 1 : 0));
    }
    walks.offsets.push_back(walks.offsets.back() + samples);
  }
  return walks;
}

/// The least time of `runs` calls, in seconds.
template <class Work>
double least_time(int runs, const Work& work) {
  std::chrono::duration<double> least = std::chrono::hours(1);
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    benchmark::ClobberMemory();
    least = std::min<std::chrono::duration<double>>(least, std::chrono::steady_clock::now() - start);
  }
  return least.count();
}

inline bool all_ok(const CurveBatch& curves) {
  return std::ranges::count(curves.report.status, Status::ok) == static_cast<std::ptrdiff_t>(batch_size);
}

}  // namespace batten::bench
