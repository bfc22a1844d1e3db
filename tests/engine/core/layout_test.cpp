// Batches that a caller has filled in wrongly are refused before anything indexes them.
#include <gtest/gtest.h>

#include "batten/blend.hpp"
#include "batten/convert.hpp"
#include "batten/eval.hpp"
#include "batten/extend.hpp"
#include "batten/hermite.hpp"
#include "batten/interpolate.hpp"
#include "batten/loft.hpp"
#include "batten/surface_fit.hpp"
#include "batten/trim.hpp"
#include "batten/verify.hpp"

namespace batten {
namespace {

CurveBatch one_triangle() {
  CurveBatch curves;
  curves.push_back({1, 2, {0, 0, 1, 2, 3, 3}, {0.2, 0.2, 0.8, 0.2, 0.5, 0.8, 0.2, 0.2}});
  return curves;
}

GridBatch one_square() { return {{{2, 2, {0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0}}}}; }

TEST(Layout, OffsetsPastTheSamplesAreRefused) {
  const SampleBatch samples{.dim = 3, .points = {0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 1}, .offsets = {0, 2, 5}};
  EXPECT_THROW(fit(samples), Error);
  EXPECT_THROW(interpolate(samples), Error);
  EXPECT_THROW(hermite(samples), Error);
  EXPECT_THROW(loft(samples), Error);
  CurveBatch two{.dim = 3};
  for (int i = 0; i < 2; ++i) two.push_back({1, 3, {0, 0, 1, 1}, {0, 0, 0, 1, 0, 0}});
  EXPECT_THROW(verify(samples, two, {.tol = 1}), Error);
}

TEST(Layout, OffsetsPastTheKnotsAreRefused) {
  CurveBatch curves = one_triangle();
  ++curves.knot_offsets.back();
  EXPECT_THROW(verify({.dim = 2, .points = {0, 0, 1, 1}, .offsets = {0, 2}}, curves, {.tol = 1}), Error);
  EXPECT_THROW(convert(curves), Error);
  EXPECT_THROW(eval(curves, {.count = 2}), Error);
  EXPECT_THROW(extend(curves, {.close = true}), Error);
  EXPECT_THROW(blend(curves, one_triangle()), Error);
  EXPECT_THROW(blend(one_triangle(), curves), Error);
}

TEST(Layout, LabelsThatDoNotMatchTheItemsAreRefused) {
  GridBatch grids = one_square();
  SurfaceBatch surfaces = fit_surface(grids);
  ASSERT_EQ(trim(surfaces, one_triangle()).report.status[0], Status::ok);
  surfaces.report.measures["max_error"].clear();
  EXPECT_THROW(convert(surfaces), Error);
  EXPECT_THROW(eval(surfaces, {.count = 2}), Error);
  EXPECT_THROW(blend(surfaces, surfaces), Error);
  EXPECT_THROW(trim(surfaces, one_triangle()), Error);
  grids.names = {"one", "too many"};
  EXPECT_THROW(fit_surface(grids), Error);
}

}  // namespace
}  // namespace batten
