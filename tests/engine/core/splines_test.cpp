#include <gtest/gtest.h>

#include "batten/splines.hpp"

namespace batten {
namespace {

TEST(CurveBatch, KeepsRationalPlainAndFailedCurvesApart) {
  const Curve plain{.degree = 1, .dim = 2, .knots = {0, 0, 1, 1}, .control_points = {0, 0, 1, 2}};
  Curve rational = plain;
  rational.weights = {1, 3};
  CurveBatch batch;
  batch.push_back(plain);
  batch.push_failure(Status::not_finite, "a NaN");
  batch.push_back(rational);

  EXPECT_EQ(batch.weights, (std::vector<double>{1, 1, 1, 3}));
  EXPECT_TRUE(batch[0].weights.empty());
  EXPECT_EQ(batch[1].size(), 0U);
  EXPECT_EQ(batch.report.reasons.at(1), "a NaN");
  EXPECT_EQ(batch[2].weights, rational.weights);
  EXPECT_EQ(batch[2].control_points, rational.control_points);
}

}  // namespace
}  // namespace batten
