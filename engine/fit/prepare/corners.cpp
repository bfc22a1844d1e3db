#include "engine/fit/prepare/corners.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// A turn is measured this many tolerances from its vertex, so that noise within the tolerance turns by little.
constexpr double corner_scale = 4;

/// The vertices of a polyline, numbered on past the seam in both directions if it is closed.
template <class Dim>
class Ring {
 public:
  Ring(const Polyline& polyline, Dim dim)
      : polyline_(polyline),
        points_(polyline.points()),
        dim_(dim),
        size_(std::ssize(polyline.first_samples) - (polyline.samples.closed ? 1 : 0)) {}

  std::ptrdiff_t size() const { return size_; }

  /// For each vertex, how many steps of `direction` lead to one that is far enough away; 0 if none does.
  std::vector<std::uint32_t> arms(int direction) const {
    std::vector<std::uint32_t> steps(size_);
    std::ptrdiff_t arm = 1;
    for (std::ptrdiff_t k = 0; k < size_; ++k) {
      const std::ptrdiff_t i = direction > 0 ? k : size_ - 1 - k;
      const std::ptrdiff_t most = polyline_.samples.closed ? size_ - 1 : size_ - 1 - k;
      const auto far = [&](std::ptrdiff_t n) { return are_far(i, i + direction * n); };
      // The search goes on from where the last one ended, which keeps it linear.
      arm = far(1) ? 1 : std::max<std::ptrdiff_t>(arm - 1, 1);
      while (arm <= most && !far(arm)) ++arm;
      steps[i] = arm <= most ? arm : 0;
    }
    return steps;
  }

  /// The same for one vertex, but 0 beyond `most` steps.
  std::ptrdiff_t arm(std::ptrdiff_t i, int direction, std::ptrdiff_t most) const {
    most = std::min(most, polyline_.samples.closed ? size_ - 1 : direction > 0 ? size_ - 1 - i : i);
    for (std::ptrdiff_t steps = 1; steps <= most; ++steps) {
      if (are_far(i, i + direction * steps)) return steps;
    }
    return 0;
  }

  /// Of the turn at a vertex, between arms of so many steps.
  double cosine(std::ptrdiff_t i, std::ptrdiff_t behind, std::ptrdiff_t ahead) const {
    const std::ptrdiff_t before = wrapped(i - behind), after = wrapped(i + ahead);
    return -product(i, before, after) / (std::sqrt(product(i, before, before)) * std::sqrt(product(i, after, after)));
  }

 private:
  std::ptrdiff_t wrapped(std::ptrdiff_t i) const { return i < 0 ? i + size_ : i < size_ ? i : i - size_; }

  /// The dot product of the ways from one vertex to two others.
  double product(std::ptrdiff_t from, std::ptrdiff_t a, std::ptrdiff_t b) const {
    double sum = 0;
    for (int d = 0; d < dim_; ++d) sum += (points_[d][a] - points_[d][from]) * (points_[d][b] - points_[d][from]);
    return sum;
  }

  bool are_far(std::ptrdiff_t i, std::ptrdiff_t j) const {
    return product(i, wrapped(j), wrapped(j)) >= corner_scale * corner_scale;
  }

  const Polyline& polyline_;
  const PaddedColumns& points_;
  Dim dim_;
  std::ptrdiff_t size_;
};

}  // namespace

bool has_corner(const Polyline& polyline, double cosine) {
  // These bound the time on noisy samples, where most vertices turn sharply and few are corners.
  constexpr std::ptrdiff_t longest_arm = 32;
  constexpr int most_tries = 16;
  const double limit = cosine - 1e-9, squared_limit = 2 - 2 * limit;
  if (polyline.sharpest_turn <= squared_limit) return false;
  const double* const squared_turns = polyline.squared_turns();
  return with_dim(polyline.centre_dim(), [&](auto dim) {
    const Ring ring(polyline, dim);
    int tries = most_tries;
    for (std::ptrdiff_t i = 0; i < ring.size(); ++i) {
      if (squared_turns[i] <= squared_limit) continue;
      const std::ptrdiff_t behind = ring.arm(i, -1, longest_arm), ahead = ring.arm(i, 1, longest_arm);
      if (behind > 0 && ahead > 0 && ring.cosine(i, behind, ahead) < limit) return true;
      if (--tries == 0) break;
    }
    return false;
  });
}

std::vector<std::uint32_t> find_corners(const Polyline& polyline, double degrees) {
  const Ring ring(polyline, polyline.centre_dim());
  const auto behind = ring.arms(-1), ahead = ring.arms(1);
  const auto cosine = [&](std::ptrdiff_t i) { return ring.cosine(i, behind[i], ahead[i]); };
  // The margin keeps a turn of exactly `degrees` from counting through rounding.
  const double limit = std::cos(degrees * std::numbers::pi / 180) - 1e-12;

  std::vector<std::uint32_t> corners;
  for (std::ptrdiff_t i = 0; i < ring.size(); ++i) {
    if (behind[i] == 0 || ahead[i] == 0 || cosine(i) >= limit) continue;
    if (corners.empty() || i - corners.back() >= behind[i]) {
      corners.push_back(i);
    } else if (cosine(i) < cosine(corners.back())) {
      corners.back() = i;
    }
  }
  if (polyline.samples.closed && corners.size() > 1 && corners[0] + ring.size() - corners.back() < behind[corners[0]]) {
    corners.erase(cosine(corners[0]) <= cosine(corners.back()) ? corners.end() - 1 : corners.begin());
  }
  return corners;
}

}  // namespace batten::engine::fit
