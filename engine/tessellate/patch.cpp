#include "engine/tessellate/patch.hpp"

#include "engine/geometry/bezier.hpp"

namespace batten::engine::tessellate {

Patch::Patch(const Surface& bezier) : order_{bezier.nu, bezier.nv} {
  const Vec3 origin = Vec3::at(bezier.control_points.data());
  for (std::size_t i = 0; i < bezier.nu * bezier.nv; ++i) {
    net_.push_back({Vec3::at(&bezier.control_points[3 * i]) - origin, bezier.weights.empty() ? 1 : bezier.weights[i]});
  }
}

std::pair<Patch, Patch> Patch::cut(int axis, double share) const {
  std::pair<Patch, Patch> parts{*this, *this};
  const auto between = [share](const Control& a, const Control& b) {
    const double weight = a.weight + share * (b.weight - a.weight);
    return Control{mix(a.point, b.point, share * b.weight / weight), weight};
  };
  for (std::size_t line = 0; line < order_[1 - axis]; ++line) {
    const std::size_t first = line * stride(1 - axis);
    subdivide(&parts.first.net_[first], &parts.second.net_[first], order_[axis], between, stride(axis));
  }
  return parts;
}

/// Control point (i, j) of the patch minus the bilinear one on its corners, which is a patch of one degree more.
Vec3 Patch::off_bilinear(std::size_t i, std::size_t j) const {
  Vec3 sum;
  double total = 0;
  for (std::size_t a = i < order_[0] ? 0 : 1; a <= std::min<std::size_t>(i, 1); ++a) {
    for (std::size_t b = j < order_[1] ? 0 : 1; b <= std::min<std::size_t>(j, 1); ++b) {
      const Control& control = net_[(i - a) * stride(0) + j - b];
      const double share =
          static_cast<double>((a == 0 ? order_[0] - i : i) * (b == 0 ? order_[1] - j : j)) * control.weight;
      sum += share * (control.point - corner(a, b));
      total += share;
    }
  }
  return (1 / total) * sum;
}

// A triangle misses the bilinear patch by at most a quarter of its twist. It misses the remainder by at most the
// diameter of the remainder's control points, since both lie in their convex hull.
Patch::Flatness Patch::flatness() const {
  const std::size_t rows = order_[0];
  const std::size_t columns = order_[1];
  std::vector<Vec3> off((rows + 1) * (columns + 1));
  const auto at = [&](std::size_t i, std::size_t j) -> Vec3& { return off[i * (columns + 1) + j]; };
  Box3 box;
  for (std::size_t i = 0; i <= rows; ++i) {
    for (std::size_t j = 0; j <= columns; ++j) box.add(at(i, j) = off_bilinear(i, j));
  }
  double bend[2] = {0, 0};
  for (std::size_t i = 0; i <= rows; ++i) {
    for (std::size_t j = 0; j <= columns; ++j) {
      const Vec3 in_u = at(i, j) - mix(at(0, j), at(rows, j), static_cast<double>(i) / static_cast<double>(rows));
      const Vec3 in_v = at(i, j) - mix(at(i, 0), at(i, columns), static_cast<double>(j) / static_cast<double>(columns));
      bend[0] = std::max(bend[0], dot(in_u, in_u));
      bend[1] = std::max(bend[1], dot(in_v, in_v));
    }
  }
  const double twist = norm(corner(0, 0) - corner(0, 1) - corner(1, 0) + corner(1, 1)) / 4;
  const bool only_twisted = twist > 8 * box.diagonal();
  return {twist + box.diagonal(), (only_twisted ? extent(0) >= extent(1) : bend[0] >= bend[1]) ? 0 : 1};
}

double Patch::extent(int axis) const {
  return axis == 0 ? norm(corner(1, 0) - corner(0, 0)) + norm(corner(1, 1) - corner(0, 1))
                   : norm(corner(0, 1) - corner(0, 0)) + norm(corner(1, 1) - corner(1, 0));
}

// With the origin at the centre of the net, S' = (A' - S w') / w, and each factor is bounded by its control points.
double Patch::speed_bound(int axis) const {
  Box3 box;
  double least_weight = HUGE_VAL;
  for (const Control& control : net_) {
    box.add(control.point);
    least_weight = std::min(least_weight, control.weight);
  }
  double largest = 0;
  for (std::size_t i = 0; i < net_.size(); ++i) {
    if (i / stride(axis) % order_[axis] == 0) continue;
    const Control& a = net_[i - stride(axis)];
    const Control& b = net_[i];
    largest = std::max(largest, norm(b.weight * (b.point - box.centre()) - a.weight * (a.point - box.centre())) +
                                    std::abs(b.weight - a.weight) * box.diagonal() / 2);
  }
  return static_cast<double>(order_[axis] - 1) * largest / least_weight;
}

}  // namespace batten::engine::tessellate
