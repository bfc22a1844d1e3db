#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "batten/fit.hpp"
#include "engine/pipeline/parallel.hpp"

#if defined(__GLIBC__) && !defined(BATTEN_SANITIZED)
#include <malloc.h>

namespace batten {
namespace {

double megabytes_in_use() {
  const auto info = mallinfo2();
  return double(info.uordblks + info.hblkhd) / 1e6;
}

TEST(FitMemory, IsGivenBackAfterALargeCurve) {
  SampleBatch samples{.dim = 3, .offsets = {0, 400'000}};
  for (int i = 0; i < 400'000; ++i) {
    samples.points.insert(samples.points.end(), {std::cos(i * 1e-5), std::sin(i * 1e-5), i * 1e-6});
  }
  // A new thread has kept nothing from earlier tests.
  std::thread([&] {
    with_threads(1, [&] {
      const double before = megabytes_in_use();
      EXPECT_EQ(fit(samples, {.tol = 1e-6}).report.status[0], Status::ok);
      EXPECT_LT(megabytes_in_use() - before, 2);
    });
  }).join();
}

}  // namespace
}  // namespace batten
#endif
