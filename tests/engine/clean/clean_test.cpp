#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "batten/clean.hpp"
#include "engine/clean/clean.hpp"
#include "engine/clean/local_fit.hpp"
#include "engine/core/batches.hpp"
#include "engine/fit/noisy_fit.hpp"

namespace batten::engine::clean {
namespace {

/// Adds an arc of the unit circle in the first two coordinates, with noise in all, and an outlier every 97 samples.
void add_arc(SampleBatch& batch, std::size_t count, bool closed, double sigma, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal(0, sigma);
  for (std::size_t i = 0; i < count; ++i) {
    const double angle = (closed ? 2 : 1.2) * std::numbers::pi * static_cast<double>(i) / static_cast<double>(count);
    const double radius = i % 97 == 50 ? 1 + 30 * sigma : 1;
    for (int d = 0; d < batch.dim; ++d) {
      batch.points.push_back((d == 0   ? radius * std::cos(angle)
                              : d == 1 ? radius * std::sin(angle)
                                       : 0) +
                             normal(random));
    }
  }
  batch.offsets.push_back(batch.offsets.back() + count);
  batch.closed.push_back(closed ? 1 : 0);
}

double rms_off_circle(const SampleBatch& batch) {
  double sum = 0;
  for (std::size_t i = 0; i < batch.points.size(); i += batch.dim) {
    sum += std::pow(std::hypot(batch.points[i], batch.points[i + 1]) - 1, 2);
  }
  return std::sqrt(sum / static_cast<double>(batch.offsets.back()));
}

TEST(LocalFit, GivesAPolynomialBackWithTheTextbookVariance) {
  Series series{.dim = 2, .size = 5};
  for (const double x : {-2, -1, 0, 1, 2}) series.points.insert(series.points.end(), {x, 3 + x - 2 * x * x});
  const Index indices[] = {0, 1, 2, 3, 4};
  const double axis[] = {7, 0};
  const LocalFit fit(series, indices, axis, 2);
  const LocalFit::Value middle = fit.at(fit.abscissa(2));
  EXPECT_NEAR(middle.point[1], 3, 1e-12);
  EXPECT_NEAR(middle.slope[1], 1, 1e-12);
  EXPECT_NEAR(fit.squared_error(), 0, 1e-20);
  // The middle weights of the five-point Savitzky-Golay filters are 17/35 and, for the slope, k/10.
  EXPECT_NEAR(middle.variance, 17.0 / 35, 1e-12);
  EXPECT_NEAR(middle.slope_variance, 0.1, 1e-12);
}

TEST(Clean, FindsTheNoiseAndTheOutliersInEveryDimension) {
  for (int dim = 2; dim <= max_dimensions; ++dim) {
    SampleBatch raw{.dim = dim};
    add_arc(raw, 600, dim % 2 == 0, 2e-3, dim);
    const Cleaned cleaned = clean_samples(raw, {});
    EXPECT_NEAR(cleaned.samples.report.measures.at("noise")[0], 2e-3, 3e-4) << dim;
    for (std::size_t i = 0; i < 600; ++i) EXPECT_EQ(cleaned.kept[i], i % 97 == 50 ? 0 : 1) << dim << " " << i;
    EXPECT_LT(rms_off_circle(cleaned.samples), 0.3 * 2e-3) << dim;
  }
}

TEST(Clean, ACurveOfManyWindowsHasNoSeams) {
  for (const double sigma : {2e-5, 1e-2}) {
    SampleBatch raw{.dim = 2};
    add_arc(raw, 30'000, true, sigma, 1);
    const SampleBatch cleaned = batten::clean(raw);
    EXPECT_LT(rms_off_circle(cleaned), 0.25 * sigma);
    const auto radius = [&](std::size_t i) {
      const double* point = &cleaned.points[i % cleaned.offsets.back() * 2];
      return std::hypot(point[0], point[1]);
    };
    for (std::size_t i = 0; i < cleaned.offsets.back(); ++i) {
      ASSERT_NEAR(radius(i) + radius(i + 2), 2 * radius(i + 1), 0.2 * sigma) << i;
    }
  }
}

TEST(Clean, ACurveDoesNotDependOnTheOthers) {
  SampleBatch raw{.dim = 3};
  for (unsigned k = 0; k < 21; ++k) add_arc(raw, 3 + 7 * k * k, k % 3 == 0, k % 2 == 0 ? 1e-3 : 1e-2, k);
  raw.points[raw.offsets[9] * 3] = NAN;
  const CleanOptions options{.corners = 30};
  const SampleBatch together = batten::clean(raw, options);
  EXPECT_EQ(together.report.status[9], Status::not_finite);
  for (std::size_t k = 0; k < raw.size(); ++k) {
    EXPECT_EQ(batten::clean(copy_items(raw, k, k + 1), options).points, copy_items(together, k, k + 1).points) << k;
  }
}

TEST(Clean, PinsStayAndTheirNeighboursBlendIntoThem) {
  constexpr double sigma = 2e-3;
  SampleBatch raw{.dim = 2};
  add_arc(raw, 400, false, sigma, 2);
  raw.points[400] *= 1 + 3 * sigma;
  raw.points[401] *= 1 + 3 * sigma;
  raw.pinned.resize(400);
  const std::size_t pins[] = {0, 50, 200, 399};  // 50 is an outlier.
  for (const std::size_t i : pins) raw.pinned[i] = 1;
  const SampleBatch cleaned = batten::clean(raw);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < cleaned.pinned.size(); ++i) {
    if (cleaned.pinned[i] != 0) places.push_back(i);
  }
  ASSERT_EQ(places.size(), 4U);
  for (std::size_t k = 0; k < 4; ++k) {
    for (const int d : {0, 1}) EXPECT_EQ(cleaned.points[2 * places[k] + d], raw.points[2 * pins[k] + d]);
  }
  const auto radius = [&](std::size_t i) { return std::hypot(cleaned.points[2 * i], cleaned.points[2 * i + 1]); };
  const std::size_t pin = places[2];
  EXPECT_NEAR(radius(pin - 1) + radius(pin + 1), 2 * radius(pin), sigma);  // Unblended, it would be off by 6 sigmas.
}

TEST(Clean, OnlyACurveThatWasSmoothedStopsBeingAPolyline) {
  SampleBatch raw{.dim = 2};
  add_arc(raw, 40, true, 1e-9, 3);
  add_arc(raw, 400, true, 1e-3, 4);
  raw.against.assign(2, Against::polyline);
  EXPECT_EQ(batten::clean(raw).against, (std::vector{Against::polyline, Against::samples}));
}

TEST(NoisyFit, TheToleranceIsHalfOfTheNoiseUnlessOneIsGiven) {
  SampleBatch raw{.dim = 2};
  add_arc(raw, 400, true, 1e-3, 5);
  add_arc(raw, 40, true, 1e-30, 6);
  const fit::CleanedInput input = fit::clean_for_fit(raw, {.noise = Noise{}});
  EXPECT_EQ(input.tolerances[0], input.cleaned.samples.report.measures.at("noise")[0] / 2);
  EXPECT_NEAR(input.tolerances[1], 1e-4 * std::sqrt(8), 1e-12);
  EXPECT_TRUE(fit::clean_for_fit(raw, {.tol = 0.1, .noise = Noise{}}).tolerances.empty());
}

TEST(Clean, RefusesANoiseThatIsNegativeOrNotFinite) {
  for (const double sigma : {-1.0, double(NAN), HUGE_VAL}) {
    EXPECT_THROW(batten::clean({}, {.noise = {sigma}}), OptionError);
    EXPECT_THROW(batten::fit({}, {.noise = Noise{sigma}}), OptionError);
  }
}

}  // namespace
}  // namespace batten::engine::clean
