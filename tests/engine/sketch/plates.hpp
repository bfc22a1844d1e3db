// Seeded outlines of machined plates, whose lines and arcs are known.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <vector>

#include "batten/samples.hpp"

namespace batten::plates {

using Point = std::complex<double>;

/// A polygon about 100 across. Its corners are sharp where `radii` has 0.
struct Plate {
  std::vector<Point> corners;
  std::vector<double> radii;
};

inline Plate random_plate(std::mt19937& random) {
  std::uniform_real_distribution<double> share;
  const int count = 4 + int(random() % 3);
  Plate plate;
  for (int k = 0; k < count; ++k) {
    plate.corners.push_back(
        std::polar(48 + 4 * share(random), (k + 0.1 * share(random)) * 2 * std::numbers::pi / count));
    plate.radii.push_back(share(random) < 0.3 ? 0 : 4 + 8 * share(random));
  }
  return plate;
}

/// Appends the outline, with a sample about every `step`. No sample lies on a corner, but by chance.
inline void add_scan(const Plate& plate, double step, double noise, std::mt19937& random, SampleBatch& samples) {
  std::normal_distribution<double> normal;
  std::uniform_real_distribution<double> pace(0.5 * step, 1.5 * step);
  const std::size_t count = plate.corners.size();
  const auto heading = [&](std::size_t k) {
    return std::polar(1.0, std::arg(plate.corners[(k + 1) % count] - plate.corners[k % count]));
  };
  const auto turn = [&](std::size_t k) { return std::arg(heading(k) / heading(k + count - 1)); };
  const auto setback = [&](std::size_t k) { return plate.radii[k % count] * std::tan(turn(k) / 2); };
  double way = pace(random);
  const auto walk = [&](double length, const auto& at) {
    for (; way < length; way += pace(random)) {
      const Point point = at(way);
      for (const double value : {point.real(), point.imag()})
        samples.points.push_back(value + noise * std::clamp(normal(random), -3.0, 3.0));
    }
    way -= length;
  };
  for (std::size_t k = 0; k < count; ++k) {
    const Point start = plate.corners[k] + setback(k) * heading(k),
                end = plate.corners[(k + 1) % count] - setback(k + 1) * heading(k);
    const double radius = plate.radii[(k + 1) % count];
    const Point inward = Point(0, radius) * heading(k);
    walk(std::abs(end - start), [&](double s) { return start + s * heading(k); });
    walk(radius * turn(k + 1), [&](double s) { return end + inward - inward * std::polar(1.0, s / radius); });
  }
  samples.dim = 2;
  samples.offsets.push_back(samples.points.size() / 2);
  samples.closed.push_back(1);
}

/// `count` plates, with noise of 0.01.
inline SampleBatch scanned_plates(int count, double step, std::vector<Plate>* truth = nullptr) {
  std::mt19937 random(1);
  SampleBatch samples;
  for (int i = 0; i < count; ++i) {
    const Plate plate = random_plate(random);
    add_scan(plate, step, 0.01, random, samples);
    if (truth != nullptr) truth->push_back(plate);
  }
  return samples;
}

}  // namespace batten::plates
