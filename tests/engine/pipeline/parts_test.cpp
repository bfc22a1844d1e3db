// A call from C++ cuts a large batch into parts for all cores, and gets the bits of one thread.
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cstring>
#include <thread>

#include "batten/blend.hpp"
#include "batten/convert.hpp"
#include "batten/eval.hpp"
#include "batten/extend.hpp"
#include "batten/hermite.hpp"
#include "batten/interpolate.hpp"
#include "batten/surface_fit.hpp"
#include "engine/pipeline/parts.hpp"
#include "tests/engine/fit/awkward.hpp"

namespace batten {
namespace {

/// Named curves of every awkward kind, one of which is not finite.
SampleBatch many_samples() {
  awkward::Generator generator(5);
  SampleBatch samples;
  for (int i = 0; i < 260; ++i) {
    generator.add_curve(awkward::Kind(i % awkward::kind_count), {.noise = 1e-2, .has_tangents = true}, samples);
    samples.names.push_back(std::to_string(i));
  }
  samples.points[samples.points.size() - 1] = NAN;
  return samples;
}

std::string bits(const std::vector<double>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

std::string bits(const Report& report) {
  std::string text = testing::PrintToString(report.reasons);
  for (const Status status : report.status) text += to_string(status);
  for (const auto& [name, values] : report.measures) text += name + bits(values);
  return text;
}

auto contents(const CurveBatch& all) {
  return std::tuple(bits(all.knots), bits(all.control_points), bits(all.weights), bits(all.params), all.offsets,
                    all.param_offsets, all.degree, all.closed, all.names, bits(all.report));
}

auto contents(const SampleBatch& all) {
  return std::tuple(bits(all.points), bits(all.params), all.offsets, all.closed, all.names, bits(all.report));
}

auto contents(const SurfaceBatch& all) {
  std::string text = bits(all.report);
  for (const Surface& surface : all.surfaces) text += bits(surface.knots_u) + bits(surface.control_points);
  return text;
}

template <class Call>
void expect_same_bits(const char* name, const Call& call) {
  decltype(call()) one, several;
  with_threads(1, [&] { one = call(); });
  with_threads(3, [&] { several = call(); });
  EXPECT_TRUE(contents(one) == contents(several)) << name;
}

TEST(Parts, CurvesHaveTheBitsOfOneThread) {
  const SampleBatch samples = many_samples();
  const CurveBatch curves = interpolate(samples, {.closed = Closed::no});
  ASSERT_GT(curves.offsets.back(), 8192U);
  expect_same_bits("fit", [&] { return fit(samples, {.tol = 1e-2, .effort = Effort::fast, .keep_params = true}); });
  expect_same_bits("interpolate", [&] { return interpolate(samples); });
  expect_same_bits("hermite", [&] { return hermite(samples); });
  expect_same_bits("extend", [&] { return extend(curves, {.close = true, .keep_params = true}); });
  expect_same_bits("blend", [&] { return blend(curves, curves, {.beta = 1}); });
  expect_same_bits("convert", [&] { return convert(curves, {.bezier = true}); });
  expect_same_bits("eval", [&] { return eval(curves, {.count = 5}); });
}

TEST(Parts, SurfacesHaveTheBitsOfOneThread) {
  GridBatch grids;
  for (int k = 0; k < 24; ++k) {
    Grid& grid = grids.grids.emplace_back(Grid{5, 5});
    for (int u = 0; u < 5; ++u) {
      for (int v = 0; v < 5; ++v) grid.points.insert(grid.points.end(), {1.0 * u, 1.0 * v, std::sin(k + u * v)});
    }
  }
  expect_same_bits("surface", [&] { return fit_surface(grids); });
  expect_same_bits("convert", [&] { return convert(fit_surface(grids), {.degree = 4}); });
}

TEST(Parts, RunSideBySide) {
  std::atomic<int> inside = 0;
  std::atomic<bool> met = false;
  const auto work = [&](const SampleBatch& part, int /*options*/) {
    if (++inside > 1) met = true;
    for (int k = 0; k < 5000 && !met; ++k) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    --inside;
    return part;
  };
  const SampleBatch samples = many_samples();
  with_threads(3, [&] { EXPECT_TRUE(contents(on_all_cores(work, 0, samples)) == contents(samples)); });
  EXPECT_TRUE(met);
}

TEST(Parts, ALargeBatchIsCheckedBeforeItIsCut) {
  SampleBatch samples = many_samples();
  samples.offsets[200] = 1 << 30;
  with_threads(3, [&] { EXPECT_THROW(fit(samples), Error); });
}

}  // namespace
}  // namespace batten
