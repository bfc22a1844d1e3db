// The curve kernels in the instruction set under test, against closed forms. Every lane gets its own numbers.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "engine/core/aligned.hpp"
#include "kernels/curves/cubic.hpp"
#include "kernels/curves/extension.hpp"
#include "kernels/curves/strain.hpp"
#include "kernels/curves/uniform_tables.hpp"

namespace batten::kernels {
namespace {

/// An array of doubles in lanes.
class LaneArray {
 public:
  explicit LaneArray(std::size_t size) { std::fill_n(buffer_.reserve(size * lanes_), size * lanes_, 0.0); }
  double& operator()(std::size_t i, int lane) const { return buffer_.data()[i * lanes_ + lane]; }
  double* data() const { return buffer_.data(); }

 private:
  std::size_t lanes_ = double_lanes();
  AlignedBuffer<double> buffer_;
};

/// Control point j of t^degree is the product of its knots.
double power_control(const LaneArray& knots, std::size_t j, int degree, int lane) {
  double product = 1;
  for (int k = 1; k <= degree; ++k) product *= knots(j + k, lane);
  return product;
}

/// t^degree, with `targets` of its own points beyond a joint at 0. Its exact extension is itself.
struct PowerExtension {
  PowerExtension(int p, int targets)
      : degree(p), count(p + 1 + targets), knots(count + p + 1), sites(targets), values(targets), points(count) {
    for (int i = 0; i < targets; ++i) conditions.push_back({static_cast<std::size_t>(p + 1 + i), 0});
    for (int lane = 0; lane < double_lanes(); ++lane) {
      const double step = 0.3 + 0.02 * lane;
      for (int i = 0; i <= p; ++i) knots(i, lane) = -step - 0.2 * (p - i);
      for (int j = 0; j <= p; ++j) points(j, lane) = power_control(knots, j, p, lane);
      for (int i = 1; i <= targets + p; ++i) knots(p + 1 + i, lane) = step * std::min(i, targets);
      for (int i = 0; i < targets; ++i) values(i, lane) = std::pow(sites(i, lane) = step * (i + 1), p);
    }
  }

  SplineLanes lanes() const {
    return {degree,       1, count, conditions.size(), conditions.data(), knots.data(), sites.data(), values.data(),
            points.data()};
  }

  void expect_the_power() const {
    for (int lane = 0; lane < double_lanes(); ++lane) {
      for (std::size_t j = 0; j < count; ++j) EXPECT_NEAR(points(j, lane), power_control(knots, j, degree, lane), 1e-9);
    }
  }

  int degree;
  std::size_t count;
  std::vector<Condition> conditions;
  LaneArray knots, sites, values, points;
};

TEST(CurveKernels, PackingRaggedArraysCanBeUndone) {
  std::vector<std::vector<double>> arrays(double_lanes());
  std::vector<std::vector<double>> back(arrays.size());
  LaneArrays<const double> from{};
  LaneArrays<double> to{};
  for (std::size_t lane = 0; lane < arrays.size(); ++lane) {
    arrays[lane].resize(19 + 3 * lane);
    std::iota(arrays[lane].begin(), arrays[lane].end(), 100 * lane);
    back[lane].resize(arrays[lane].size());
    from.set(lane, arrays[lane].data(), arrays[lane].size());
    to.set(lane, back[lane].data(), back[lane].size());
  }
  const LaneArray packed(arrays.back().size());
  pack_lanes(from, packed.data());
  EXPECT_EQ(packed(11, double_lanes() - 1), arrays.back()[11]);
  unpack_lanes(packed.data(), to);
  EXPECT_EQ(back, arrays);
}

TEST(CurveKernels, TheCubicTableIsTheTextbookMatrix) {
  constexpr curves::Wide table = curves::basis_matrix(3);
  const double sixths[4][4] = {{-1, 3, -3, 1}, {3, -6, 3, 0}, {-3, 0, 3, 0}, {1, 4, 1, 0}};
  for (int i = 0; i < 16; ++i)
    EXPECT_NEAR(static_cast<double>(6 * table.at[i / 4][i % 4]), sixths[i / 4][i % 4], 1e-15);
}

TEST(CurveKernels, NotAKnotInterpolationReproducesACubic) {
  const LaneArray points(16), knots(22), controls(18), work(18);
  CubicLanes cubics{1,
                    CubicLanes::Steps::given,
                    CubicLanes::Ends::not_a_knot,
                    {},
                    points.data(),
                    knots.data(),
                    controls.data(),
                    work.data()};
  for (int lane = 0; lane < double_lanes(); ++lane) {
    cubics.counts[lane] = min_cubic_samples + lane;
    for (int i = 0; i < 16; ++i)
      points(i, lane) = std::pow(knots(3 + i, lane) = 0.2 * i + 0.05 * std::sin(i + lane), 3);
  }
  EXPECT_EQ(interpolate_cubics(cubics), (1U << double_lanes()) - 1);
  for (int lane = 0; lane < double_lanes(); ++lane) {
    const std::size_t count = cubics.counts[lane];
    for (std::size_t j = 1; j <= count; ++j) EXPECT_NEAR(controls(j, lane), power_control(knots, j, 3, lane), 1e-12);
  }
}

TEST(CurveKernels, LuAndHuContinueAPolynomial) {
  for (int degree = 1; degree <= 7; ++degree) {
    for (const auto& kernel : {extend_uniform, extend_by_unclamping}) {
      const PowerExtension power(degree, 3);
      kernel(power.lanes());
      power.expect_the_power();
    }
  }
}

TEST(CurveKernels, TheSolverContinuesAPolynomialAndTheCheckSeesAMiss) {
  const PowerExtension power(4, 3);
  const std::size_t point_slots[] = {0, 0, 0, 0, 0, 0, 1, 2};
  const std::size_t first_columns[] = {0, 0, 0};
  const LaneArray work(12);
  unclamp_joints(power.lanes());
  solve_splines(power.lanes(), {3, 3, 5, point_slots, point_slots + 5, first_columns, 0, nullptr, work.data()});
  power.expect_the_power();

  double miss[max_double_lanes], swing[max_double_lanes], relative_swing[max_double_lanes];
  power.points(7, 0) += 0.25;
  check_extensions(power.lanes(), {1, false, miss, swing, relative_swing});
  for (int lane = 0; lane < double_lanes(); ++lane) EXPECT_NEAR(miss[lane], lane == 0 ? 0.25 : 0, 1e-12);
}

TEST(CurveKernels, SumsTheStrainOfACubicInAnyDimension) {
  constexpr int count = 13;
  double at[2 * max_double_lanes]{}, weights[2 * max_double_lanes]{}, expected = 0;
  for (int i = 0; i < count; ++i) {
    const double u = at[i] = (i + 0.5) / count, slope = 2 * u + 3 * u * u;
    weights[i] = 1.0 / (1 + i);
    expected += weights[i] * std::pow(2 + 6 * u, 2) / std::pow(1 + slope * slope, 2.5);
  }
  // The graph of u² + u³, reflected in the plane whose normal is (1, 1, ...).
  for (int dim = 2; dim <= 8; ++dim) {
    std::vector<double> first(dim, -2.0 / dim), second(dim, -4.0 / dim), third(dim, -12.0 / dim);
    first[0] += 1;
    second[1] += 2;
    third[1] += 6;
    const double sum = sum_strain({dim, first.data(), second.data(), third.data()}, {count, at, weights});
    EXPECT_NEAR(sum, expected, 1e-13 * expected) << dim;
  }
}
}  // namespace
}  // namespace batten::kernels
