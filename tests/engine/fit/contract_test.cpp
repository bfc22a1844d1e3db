// The whole contract on awkward curves, judged by verify. BATTEN_CURVES sets how many there are, and BATTEN_SEED the
// first seed.
#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "batten/verify.hpp"
#include "engine/core/batches.hpp"
#include "tests/engine/fit/awkward.hpp"

namespace batten {
namespace {

using awkward::from_environment;

std::string describe(const awkward::Setting& setting) {
  const FitOptions& options = setting.options;
  return (testing::Message() << "effort " << int(options.effort) << ", degree " << options.degree << ", dim "
                             << setting.dim << ", against " << int(options.against) << ", corners "
                             << options.corners.value_or(-1) << ", radii " << setting.has_radii << ", tangents "
                             << setting.has_tangents << ", pinned " << setting.pinned_share << ", tolerance "
                             << setting.noise << ", scale " << setting.scale << ", offset " << setting.offset)
      .GetString();
}

void check_seed(long seed, int curves) {
  awkward::Generator generator(seed);
  awkward::Setting setting = generator.setting();
  FitOptions& options = setting.options;
  options.effort = seed % 50 == 49 ? Effort::best : Effort(seed % 2);
  SampleBatch samples;
  for (int i = 0; i < curves; ++i) generator.add_curve(awkward::Kind(i % awkward::kind_count), setting, samples);

  const CurveBatch result = fit(samples, options);
  const auto verdicts = verify(samples, result, {options.tol, options.rel_tol, options.against, options.corners});
  for (int i = 0; i < curves; ++i) {
    const auto context = [&] {
      return "seed " + std::to_string(seed) + ", curve " + std::to_string(i) + ": " + describe(setting);
    };
    EXPECT_TRUE(verdicts[i].holds()) << verdicts[i].reason << "; "
                                     << (result.report.reasons.contains(i) ? result.report.reasons.at(i) + "; " : "")
                                     << context();
    if (options.tol && result.report.status[i] == Status::ok) {
      EXPECT_LE(result.report.measures.at("max_error")[i], *options.tol) << context();
    }
  }
}

TEST(FitContract, HoldsOnAwkwardCurves) {
  const long curves = from_environment("BATTEN_CURVES", 1300), first = from_environment("BATTEN_SEED", 0);
  const int per_seed = awkward::kind_count * (curves > 10'000 ? 4 : 1);
  for (long seed = 0; seed * per_seed < curves; ++seed) check_seed(first + seed, per_seed);
}

/// With a count, a curve keeps the contract at some tolerance, or fails for want of control points.
TEST(FitContract, HoldsWithAGivenCount) {
  int fitted = 0, all = 0;
  for (long seed = 0; seed * 100 < from_environment("BATTEN_CURVES", 1300); ++seed) {
    awkward::Generator generator(seed);
    const awkward::Setting setting = generator.setting();
    SampleBatch samples;
    for (int i = 0; i < awkward::kind_count; ++i) generator.add_curve(awkward::Kind(i), setting, samples);
    const int count = setting.options.degree + 3 + generator.below(30);
    const CurveBatch result = fit(samples, {.effort = Effort::fast,
                                            .degree = setting.options.degree,
                                            .against = setting.options.against,
                                            .control_points = count,
                                            .knots = Knots(seed % 2)});
    for (std::size_t i = 0; i < samples.size(); ++i) {
      all += setting.pinned_share == 0 ? 1 : 0;
      if (result.report.status[i] != Status::ok) continue;
      fitted += setting.pinned_share == 0 ? 1 : 0;
      const Curve curve = result[i];
      EXPECT_EQ(curve.size(), count + (curve.closed ? curve.degree : 0)) << "seed " << seed << ", curve " << i;
      const double bound = std::max(result.report.measures.at("max_bulge")[i], 1e-6 * setting.scale);
      const Verdict verdict =
          verify(copy_items(samples, i, i + 1), copy_items(result, i, i + 1), {.tol = 4 * bound, .contract = 1})[0];
      EXPECT_TRUE(verdict.holds()) << verdict.reason << "; seed " << seed << ", curve " << i << ": "
                                   << describe(setting);
    }
  }
  EXPECT_GE(fitted, 0.95 * all);
}

// Junctions that no segment could meet, against params, and overshoots at degree 1.
TEST(FitContract, HoldsOnRareCases) {
  for (const long seed : {1146, 1270, 1623}) check_seed(seed, 3 * awkward::kind_count);
}

// Refits for crossings that leave junctions which not even the polyline can meet.
TEST(FitContract, HoldsWhereRefitsFail) {
  for (const long seed : {607752, 610697, 610767, 610964, 612153, 612480}) check_seed(seed, 4 * awkward::kind_count);
}

// - A zigzag between pins that is narrower than verify's slack, and pins with repeats that differ by a hair.
// - Closed curves whose samples all lie at the seam, and a pin that is a rounding from the seam.
// - Polylines that cross themselves at a very shallow angle, or are flat only by a huge tolerance.
// - Tangents a hair from a pin, that leave a line in space, or that cross where an open curve ends on its start.
TEST(FitContract, HoldsOnDegenerateCases) {
  for (const long seed : {4364, 4864, 6714, 21956, 23043, 23817, 101526, 111347, 120229, 120788, 300589, 500164, 501263,
                          505679, 508749, 805844, 814050})
    check_seed(seed, 52);
}

// The tolerance is so large that the two near corners would be merged, and leave a line that runs back on itself.
TEST(FitContract, HoldsOnASliverFarBelowTheTolerance) {
  const SampleBatch samples{.dim = 2, .points = {0, 0, 0.025, 0, 0, 4000}, .offsets = {0, 3}, .closed = {1}};
  for (const Against against : {Against::samples, Against::polyline}) {
    const CurveBatch result = fit(samples, {.tol = 2e5, .against = against});
    EXPECT_EQ(verify(samples, result, {.tol = 2e5})[0].reason, "");
  }
}

}  // namespace
}  // namespace batten
