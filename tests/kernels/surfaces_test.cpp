#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "kernels/surfaces/evaluate.hpp"

namespace batten::kernels {
namespace {

/// The saddle (u, v, u v) as a bicubic. Its control points lie over the means of three knots in a row.
class SaddleKernels : public testing::Test {
 protected:
  static constexpr std::size_t size = 6;
  static constexpr double knots[] = {0, 0, 0, 0, 0.2, 0.7, 1, 1, 1, 1};

  struct Sites {
    std::vector<double> at;
    std::vector<std::size_t> first;

    explicit Sites(std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) {
        at.push_back(std::fmod(0.377 * static_cast<double>(i + count), 1));
        first.push_back(at[i] < 0.2 ? 0 : at[i] < 0.7 ? 1 : 2);
      }
    }
    SurfaceSites view() const { return {at.data(), first.data(), at.size()}; }
  };

  SurfaceNet net(bool weighted) {
    const auto mean = [](std::size_t i) { return (knots[i + 1] + knots[i + 2] + knots[i + 3]) / 3; };
    points_.clear();
    for (std::size_t i = 0; i < size * size; ++i) {
      points_.insert(points_.end(), {mean(i / size), mean(i % size), mean(i / size) * mean(i % size)});
    }
    return {3, 3, size, knots, knots, points_.data(), weighted ? weights_.data() : nullptr, 1};
  }

  SurfaceResults room(std::size_t count) {
    points_out_ = twists_ = normals_ = std::vector<double>(3 * count);
    gaussian_ = mean_ = std::vector<double>(count);
    return {2,
            {points_out_.data(), nullptr, nullptr, nullptr, twists_.data()},
            normals_.data(),
            gaussian_.data(),
            mean_.data()};
  }

  void expect_saddle(std::size_t i, double u, double v) const {
    const double stretch = 1 + u * u + v * v;
    ASSERT_NEAR(points_out_[3 * i], u, 1e-14);
    ASSERT_NEAR(points_out_[3 * i + 2], u * v, 1e-14);
    ASSERT_NEAR(twists_[3 * i + 2], 1, 1e-12);
    ASSERT_NEAR(normals_[3 * i], -v / std::sqrt(stretch), 1e-13);
    ASSERT_NEAR(gaussian_[i], -1 / (stretch * stretch), 1e-11);
    ASSERT_NEAR(mean_[i], -u * v / std::pow(stretch, 1.5), 1e-11);
  }

 private:
  std::vector<double> weights_ = std::vector<double>(size * size, 3);
  std::vector<double> points_, points_out_, twists_, normals_, gaussian_, mean_;
};

TEST_F(SaddleKernels, ScatteredPointsFillAnyNumberOfLanes) {
  for (std::size_t count = 1; count < 20; ++count) {
    const Sites u(count);
    const Sites v(count + 1);
    surface_scattered(net(count % 2 == 0), u.view(), v.view(), room(count));
    for (std::size_t i = 0; i < count; ++i) expect_saddle(i, u.at[i], v.at[i]);
  }
}

TEST_F(SaddleKernels, AGridSpansSeveralBlocks) {
  const Sites u(11);
  const Sites v(surface_block + 3);
  alignas(64) static double scratch[surface_grid_scratch(3, 3)];
  for (const bool weighted : {false, true}) {
    const std::size_t count = u.at.size() * v.at.size();
    surface_grid(net(weighted), u.view(), v.view(), scratch, room(count));
    for (std::size_t i = 0; i < count; ++i) expect_saddle(i, u.at[i / v.at.size()], v.at[i % v.at.size()]);
  }
}

}  // namespace
}  // namespace batten::kernels
