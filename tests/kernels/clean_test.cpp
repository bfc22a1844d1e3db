#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

#include "kernels/clean/smoother.hpp"

namespace batten::kernels {
namespace {

/// A table in which each lane has its own number of rows.
class SmootherTable {
 public:
  SmootherTable(int dim, int rows) : dim_(dim), rows_(rows), values_(rows * smoother_columns(dim) * double_lanes()) {}

  double& at(int lane, int row, int column) {
    return values_[(row * smoother_columns(dim_) + column) * double_lanes() + lane];
  }

  /// Fills a lane with `shape(t, coordinate)` and Gaussian noise, at uneven steps of which some are 0.
  template <class Shape>
  std::vector<double> fill(int lane, int rows, unsigned seed, double noise, const Shape& shape) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    std::vector<double> params;
    for (int row = 0; row < rows; ++row) {
      const double step = row % 7 == 0 ? 0 : 0.5 + 0.25 * (row % 5);
      params.push_back(row == 0 ? 0 : params.back() + step);
      at(lane, row, smoother_step) = step;
      at(lane, row, smoother_precision) = 1;
      for (int d = 0; d < dim_; ++d) at(lane, row, smoother_point + d) = shape(params[row], d) + noise * normal(random);
    }
    return params;
  }

  void smooth(int passes, double speed = 0) {
    SmootherLanes lanes{{passes, 1}, dim_, rows_, values_.data(), {}, {}};
    for (int lane = 0; lane < double_lanes(); ++lane) {
      lanes.speed[lane] = speed;
      lanes.directions[lane] = speed > 0 ? dim_ - 1 : dim_;
    }
    smooth_lanes(lanes);
  }

 private:
  int dim_;
  int rows_;
  std::vector<double> values_;
};

double wave(double t, int coordinate) { return coordinate == 0 ? 5 * t : 40 * std::sin(t / 30); }

TEST(Smoother, LeavesAParabolaAsItIsAndGivesItsVelocity) {
  for (const int dim : {1, 2, 3, 8}) {
    SmootherTable table(dim, 40 + double_lanes());
    std::vector<std::vector<double>> params;
    for (int lane = 0; lane < double_lanes(); ++lane) {
      params.push_back(table.fill(lane, 40 + lane, 0, 0, [&](double t, int d) { return lane * t + 0.1 * d * t * t; }));
    }
    table.smooth(4);
    for (int lane = 0; lane < double_lanes(); ++lane) {
      for (int row = 0; row < 40 + lane; ++row) {
        for (int d = 0; d < dim; ++d) {
          EXPECT_NEAR(table.at(lane, row, smoother_position(dim) + d), table.at(lane, row, smoother_point + d), 1e-4);
          EXPECT_NEAR(table.at(lane, row, smoother_velocity(dim) + d), lane + 0.2 * d * params[lane][row], 1e-4);
        }
      }
    }
  }
}

TEST(Smoother, ScoresAPointByItsDistanceFromTheCurveOfTheOthers) {
  // On a straight line the others' curve is the line, and with a weight of next to nothing so is the smoothed one.
  constexpr int rows = 400, odd = 200;
  SmootherTable table(1, rows);
  table.fill(0, rows, 0, 0, [](double t, int) { return t; });
  const double truth = table.at(0, odd, smoother_point);
  table.at(0, odd, smoother_point) += 8;
  table.smooth(8);
  EXPECT_NEAR(table.at(0, odd, smoother_outlier_score), 64, 3);
  EXPECT_LT(table.at(0, odd, smoother_weight), 0.05);
  EXPECT_NEAR(table.at(0, odd, smoother_position(1)), truth, 0.01);
}

TEST(Smoother, RemovesMostOfTheNoiseButPassesThroughAPin) {
  constexpr int rows = 500;
  SmootherTable table(2, rows);
  const std::vector<double> params = table.fill(0, rows, 1, 1, wave);
  table.at(0, 0, smoother_precision) = pinned_precision;
  table.smooth(4);
  double sum = 0;
  for (int row = 0; row < rows; ++row)
    sum += std::pow(table.at(0, row, smoother_position(2) + 1) - wave(params[row], 1), 2);
  EXPECT_LT(std::sqrt(sum / rows), 0.35);
  EXPECT_NEAR(table.at(0, 0, smoother_position(2) + 1), table.at(0, 0, smoother_point + 1), 1e-8);
}

TEST(Smoother, ALaneDoesNotDependOnItsNeighbours) {
  const int last = double_lanes() - 1;
  SmootherTable alone(2, 90), crowded(2, 150);
  alone.fill(0, 90, 2, 1, wave);
  for (int lane = 0; lane < last; ++lane) crowded.fill(lane, 150, 3 + lane, 3, wave);
  crowded.fill(last, 90, 2, 1, wave);
  alone.smooth(4, 5);
  crowded.smooth(4, 5);
  for (int row = 0; row < 90; ++row) {
    for (const int column : {int(smoother_outlier_score), smoother_position(2), smoother_position(2) + 1}) {
      EXPECT_EQ(alone.at(0, row, column), crowded.at(last, row, column));
    }
  }
}

}  // namespace
}  // namespace batten::kernels
