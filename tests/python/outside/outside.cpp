#include <batten/fit.hpp>
#include <batten/io.hpp>
#include <batten/toolkit.hpp>

#include <cmath>
#include <cstdio>

// Fits half a circle, writes it to a file, and prints the length of what it reads back.
int main(int /*count*/, char** arguments) {
  batten::SampleBatch samples{.dim = 2};
  for (int i = 0; i <= 100; ++i) {
    samples.points.insert(samples.points.end(), {std::cos(i * M_PI / 100), std::sin(i * M_PI / 100)});
  }
  samples.offsets.push_back(101);

  batten::write(arguments[1], batten::fit(samples, {.tol = 1e-6}));
  const auto curves = std::get<batten::CurveBatch>(batten::read(arguments[1]).batch);
  std::printf("%.4f\n", batten::length(curves[0]));
}
