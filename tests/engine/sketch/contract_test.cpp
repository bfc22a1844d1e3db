// The contract of sketches on awkward curves, judged by verify. BATTEN_CURVES sets how many there are, and BATTEN_SEED
// the first seed.
#include <gtest/gtest.h>

#include <string>

#include "batten/sketch.hpp"
#include "batten/verify.hpp"
#include "tests/engine/fit/awkward.hpp"

namespace batten {
namespace {

void check_sketches(long seed) {
  awkward::Generator generator(seed);
  awkward::Setting setting = generator.setting();
  setting.dim = 2 + setting.dim % 2;
  const FitOptions& fit = setting.options;
  const SketchOptions options{.tol = fit.tol,
                              .rel_tol = fit.rel_tol,
                              .against = seed % 3 == 0 ? Against::polyline : Against::samples,
                              .splines = seed % 2 == 0};
  SampleBatch samples;
  for (int i = 0; i < awkward::kind_count; ++i) generator.add_curve(awkward::Kind(i), setting, samples);

  const CurveBatch result = sketch(samples, options);
  const std::vector<Verdict> verdicts = verify(samples, result, {options.tol, options.rel_tol});
  for (std::size_t i = 0; i < result.size(); ++i) {
    SCOPED_TRACE("seed " + std::to_string(seed) + ", curve " + std::to_string(i));
    EXPECT_TRUE(verdicts[i].holds()) << verdicts[i].reason;
    if (result.report.status[i] != Status::ok) continue;
    EXPECT_TRUE(options.splines || result.report.measures.at("splines")[i] == 0);
    EXPECT_LE(result.report.measures.at("max_error")[i], options.tol.value_or(HUGE_VAL));
  }
}

TEST(SketchContract, HoldsOnAwkwardCurves) {
  const long curves = awkward::from_environment("BATTEN_CURVES", 800),
             first = awkward::from_environment("BATTEN_SEED", 0);
  for (long seed = 0; seed * awkward::kind_count < curves; ++seed) check_sketches(first + seed);
}

/// A noisy fold whose corner is near its samples, a ring that is smaller than the tolerance, and a zigzag along one
/// line.
TEST(SketchContract, HoldsOnRareSeeds) {
  for (const long seed : {38, 955, 1864}) check_sketches(seed);
}

}  // namespace
}  // namespace batten
