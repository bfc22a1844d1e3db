// The best of several times, which is the one that a busy machine disturbs least.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "engine/pipeline/parallel.hpp"

namespace batten::bench {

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

inline std::vector<double> least_times_on_one_thread(int rounds, const std::vector<std::function<void()>>& works) {
  std::vector<double> least;
  with_threads(1, [&] { least = least_times(rounds, works); });
  return least;
}

/// Runs `work` for about half a second, and at least once.
inline double least_seconds(const std::function<void()>& work) {
  constexpr double enough = 0.5, most_rounds = 200;
  const double first = least_times(1, {work})[0];
  return std::min(first, least_times(int(std::min(enough / first, most_rounds)), {work})[0]);
}

}  // namespace batten::bench
