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
class Ring {
 public:
  explicit Ring(const Polyline& polyline)
      : polyline_(polyline), size_(std::ssize(polyline.first_samples) - (polyline.samples.closed ? 1 : 0)) {}

  std::ptrdiff_t size() const { return size_; }
  int dim() const { return polyline_.centre_dim(); }
  VecN operator[](std::ptrdiff_t i) const { return polyline_.point((i + size_) % size_); }

  /// For each vertex, how many steps of `direction` lead to one that is far enough away; 0 if none does.
  std::vector<std::uint32_t> arms(int direction) const {
    std::vector<std::uint32_t> steps(size_);
    std::ptrdiff_t arm = 1;
    for (std::ptrdiff_t k = 0; k < size_; ++k) {
      const std::ptrdiff_t i = direction > 0 ? k : size_ - 1 - k;
      const std::ptrdiff_t most = polyline_.samples.closed ? size_ - 1 : size_ - 1 - k;
      const auto far = [&](std::ptrdiff_t n) {
        return distance((*this)[i].data(), (*this)[i + direction * n].data(), dim()) >= corner_scale;
      };
      // The search goes on from where the last one ended, which keeps it linear.
      arm = far(1) ? 1 : std::max<std::ptrdiff_t>(arm - 1, 1);
      while (arm <= most && !far(arm)) ++arm;
      steps[i] = arm <= most ? arm : 0;
    }
    return steps;
  }

 private:
  const Polyline& polyline_;
  std::ptrdiff_t size_;
};

}  // namespace

std::vector<std::uint32_t> find_corners(const Polyline& polyline, double degrees) {
  const Ring ring(polyline);
  const auto behind = ring.arms(-1), ahead = ring.arms(1);
  const auto cosine = [&](std::ptrdiff_t i) {
    const VecN points[] = {ring[i - behind[i]], ring[i], ring[i + ahead[i]]};
    const double *before = points[0].data(), *at = points[1].data(), *after = points[2].data();
    double product = 0;
    for (int d = 0; d < ring.dim(); ++d) product += (at[d] - before[d]) * (after[d] - at[d]);
    return product / (distance(before, at, ring.dim()) * distance(at, after, ring.dim()));
  };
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
