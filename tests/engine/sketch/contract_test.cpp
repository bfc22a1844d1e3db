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
    if (getenv("DUMP") && !verdicts[i].holds()) {
      FILE* f = fopen("/tmp/bad.csv", "w");
      for (size_t j = samples.offsets[i]; j < samples.offsets[i + 1]; ++j) {
        for (int d = 0; d < samples.dim; ++d) fprintf(f, "%s%.17g", d ? "," : "", samples.points[j * samples.dim + d]);
        fprintf(f, "\n");
      }
      fclose(f);
      printf("ARGS --%s %.17g --closed %s --against %s --splines %s pins %g\n", fit.tol ? "tol" : "rel-tol",
             fit.tol ? *fit.tol : *fit.rel_tol, samples.closed[i] ? "yes" : "no", seed % 3 ? "samples" : "polyline",
             seed % 2 ? "no" : "yes", setting.pinned_share);
    }  // DEBUG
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

}  // namespace
}  // namespace batten
