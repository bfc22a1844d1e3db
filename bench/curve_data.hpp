// Seeded input for the curve benchmarks.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <random>
#include <vector>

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

/// The least time of each piece of work, in seconds. They take turns, so that a slow spell of the machine hits all.
inline std::vector<double> least_times(int rounds, const std::vector<std::function<void()>>& works) {
  std::vector<double> least(works.size(), 1e9);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < works.size(); ++i) {
      const auto start = std::chrono::steady_clock::now();
      works[i]();
      least[i] = std::min(least[i], std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  }
  return least;
}

inline bool all_ok(const CurveBatch& curves) {
  return std::ranges::count(curves.report.status, Status::ok) == static_cast<std::ptrdiff_t>(batch_size);
}

}  // namespace batten::bench
