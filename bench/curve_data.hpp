// Seeded input for the curve benchmarks.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <vector>

#include "batten/samples.hpp"
#include "batten/splines.hpp"
#include "bench/timing.hpp"
#include "engine/pipeline/parallel.hpp"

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

/// Coordinate `axis` of a wavy arc with a size near 1, at a parameter from 0 to 1.
inline double wavy_arc(double u, int axis, double waves) {
  if (axis == 2) return 0.3 * std::sin(3 * u);
  return 0.3 * (1 + 0.15 * std::sin(waves * u)) * (axis == 0 ? std::cos(5 * u) : std::sin(5 * u));
}

/// Arcs of 100 to 700 samples, with noise of a sixth of the default tolerance.
inline SampleBatch noisy_arcs(int dim, std::size_t count) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> noise(0, 1.5e-4);
  SampleBatch arcs{.dim = dim};
  while (arcs.size() < count) {
    const int samples = std::uniform_int_distribution(100, 700)(random);
    const double waves = std::uniform_real_distribution<double>(10, 60)(random);
    for (int i = 0; i < samples; ++i) {
      for (int axis = 0; axis < dim; ++axis) {
        arcs.points.push_back(wavy_arc(double(i) / samples, axis, waves) + noise(random));
      }
    }
    arcs.offsets.push_back(arcs.offsets.back() + samples);
  }
  return arcs;
}

/// A lobed, twisted vase, whose sections of about 200 points start anywhere.
inline SampleBatch vase(int sections) {
  std::mt19937 random(2);
  SampleBatch samples{.dim = 3, .closed = std::vector<std::uint8_t>(sections, 1)};
  for (int section = 0; section < sections; ++section) {
    const double z = 3.0 * section / (sections - 1);
    const int count = 180 + static_cast<int>(random() % 40);
    const double start = std::uniform_real_distribution<double>(0, 2 * std::numbers::pi)(random);
    for (int i = 0; i < count; ++i) {
      const double turn = start + 2 * std::numbers::pi * i / count;
      const double radius = (1 + 0.3 * std::sin(2 * z)) * (1 + 0.15 * std::cos(3 * turn + z));
      samples.points.insert(samples.points.end(), {radius * std::cos(turn), radius * std::sin(turn), z});
    }
    samples.offsets.push_back(samples.points.size() / 3);
  }
  return samples;
}

inline bool all_ok(const CurveBatch& curves) {
  return std::ranges::count(curves.report.status, Status::ok) == static_cast<std::ptrdiff_t>(batch_size);
}

}  // namespace batten::bench
