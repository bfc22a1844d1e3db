#include "engine/slice/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace batten::engine::slice {

Moments centred(const Moments& m, double total) {
  const Vec3 c = (1 / total) * m.mean;
  return {m.radius,
          c,
          m.xx / total - c.x * c.x,
          m.xy / total - c.x * c.y,
          m.xz / total - c.x * c.z,
          m.yy / total - c.y * c.y,
          m.yz / total - c.y * c.z,
          m.zz / total - c.z * c.z};
}

std::array<double, 3> principal_spreads(const Moments& m) {
  const double q = (m.xx + m.yy + m.zz) / 3;
  const Vec3 rows[] = {{m.xx - q, m.xy, m.xz}, {m.xy, m.yy - q, m.yz}, {m.xz, m.yz, m.zz - q}};
  const double p = std::sqrt((dot(rows[0], rows[0]) + dot(rows[1], rows[1]) + dot(rows[2], rows[2])) / 6);
  const double cosine = p > 0 ? dot(rows[0], cross(rows[1], rows[2])) / (2 * p * p * p) : 0;
  const double angle = std::acos(std::clamp(cosine, -1.0, 1.0)) / 3;
  const auto spread = [&](int k) {
    return std::sqrt(std::max(0.0, q + 2 * p * std::cos(angle + k * 2 * std::numbers::pi / 3)));
  };
  return {spread(0), spread(2), spread(1)};
}

Vec3 principal_axis(const Moments& m, double spread) {
  const double v = spread * spread;
  const Vec3 rows[] = {{m.xx - v, m.xy, m.xz}, {m.xy, m.yy - v, m.yz}, {m.xz, m.yz, m.zz - v}};
  return unit(std::max({cross(rows[0], rows[1]), cross(rows[1], rows[2]), cross(rows[2], rows[0])},
                       [](const Vec3& a, const Vec3& b) { return dot(a, a) < dot(b, b); }));
}

}  // namespace batten::engine::slice
