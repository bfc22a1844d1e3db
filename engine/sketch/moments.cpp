#include "engine/sketch/moments.hpp"

#include <algorithm>

namespace batten::engine::sketch {
namespace {

/// The unit eigenvector of the largest eigenvalue, by power iteration. The fits that matter leave the others far below.
Vec3 dominant_axis(const Symmetric& m) {
  const double trace = m.trace();
  if (!(trace > 0)) return {1, 0, 0};
  Vec3 axis = m.xx >= m.yy && m.xx >= m.zz ? Vec3{m.xx, m.xy, m.xz}
              : m.yy >= m.zz               ? Vec3{m.xy, m.yy, m.yz}
                                           : Vec3{m.xz, m.yz, m.zz};
  const double scale = 1 / trace;
  for (int step = 0; step < 3; ++step) axis = m * (scale * axis);
  return unit(scale * axis);
}

/// The unit vector square to `axis` along which the points spread least.
Vec3 least_axis(const Symmetric& covariance, Vec3 axis) {
  const Vec3 a = perpendicular(axis), b = cross(axis, a);
  const double aa = dot(a, covariance * a), ab = dot(a, covariance * b), bb = dot(b, covariance * b);
  const double half = (aa - bb) / 2, root = std::sqrt(half * half + ab * ab);
  if (!(root > 0)) return b;
  return unit(half > 0 ? (half + root) * b - ab * a : (root - half) * a - ab * b);
}

}  // namespace

Moments::Moments(const Sums& sums) : weight_(sums.weight) {
  const double share = 1 / sums.weight, mean_square = share * sums.second.trace();
  const Vec3 mean = share * sums.first;
  const Symmetric& second = sums.second;
  mean_ = sums.origin + mean;
  covariance_ = {share * second.xx, share * second.xy, share * second.xz,
                 share * second.yy, share * second.yz, share * second.zz};
  covariance_.add(mean, -1 * mean);
  const Vec3 about_origin = share * sums.third - mean_square * mean, shift = covariance_ * mean;
  with_square_ = about_origin - 2 * shift;
  square_variance_ = share * sums.fourth - mean_square * mean_square - 4 * dot(mean, about_origin - shift);
}

double Moments::product(const Quadratic& a, const Quadratic& b) const {
  const double spread = covariance_.trace();
  return weight_ *
         ((a.square * spread + a.constant) * (b.square * spread + b.constant) + a.square * b.square * square_variance_ +
          dot(with_square_, a.square * b.linear + b.square * a.linear) + dot(a.linear, covariance_ * b.linear));
}

Vec3 Moments::plane_normal() const { return least_axis(covariance_, dominant_axis(covariance_)); }

Symmetric Moments::taubin_matrix(Vec3 u, Vec3 v, double scale) const {
  const Vec3 along_u = covariance_ * u;
  return {square_variance_ * scale * scale,
          dot(with_square_, u) * scale,
          dot(with_square_, v) * scale,
          dot(u, along_u),
          dot(v, along_u),
          dot(v, covariance_ * v)};
}

Squares Moments::squares(bool is_flat) const {
  const Symmetric& c = covariance_;
  const double spread = c.trace();
  if (!(spread > 0)) return {0, 0};
  const double scale = 0.5 / std::sqrt(spread);
  Symmetric m{square_variance_ * scale * scale, with_square_.x * scale, with_square_.y * scale, c.xx, c.xy, c.yy};
  double aside = 0;
  if (!is_flat) {
    const Vec3 across = plane_normal(), u = perpendicular(across);
    m = taubin_matrix(u, cross(across, u), scale);
    aside = dot(across, c * across);
  }
  const double half = (m.yy - m.zz) / 2, from_line = (m.yy + m.zz) / 2 - std::sqrt(half * half + m.yz * m.yz);
  // Two steps of Newton's method on the characteristic polynomial, from 0.
  const Symmetric minors = m.adjugate();
  const double c0 = m.xx * minors.xx + m.xy * minors.xy + m.xz * minors.xz, c1 = minors.trace(), c2 = m.trace();
  double from_circle = c1 > 0 ? std::clamp(c0 / c1, 0.0, std::max(from_line, 0.0)) : 0;
  const double slope = c1 - from_circle * (2 * c2 - 3 * from_circle);
  if (slope > 0) from_circle += (c0 - from_circle * (c1 - from_circle * (c2 - from_circle))) / slope;
  return {weight_ * std::max(from_line + aside, 0.0),
          weight_ * std::max(std::min(from_circle, from_line) + aside, 0.0)};
}

Circle Moments::line(Vec3 along) const {
  const Vec3 axis = covariance_.trace() > 0 ? dominant_axis(covariance_) : along;
  return circle_through(mean_, dot(axis, along) < 0 ? -1 * axis : axis, {});
}

Circle Moments::circle(Vec3 middle, Vec3 along, bool is_flat) const {
  const double spread = covariance_.trace();
  if (!(spread > 0)) return line(along);
  const Vec3 across = is_flat ? Vec3{0, 0, 1} : plane_normal(), u = is_flat ? Vec3{1, 0, 0} : perpendicular(across),
             v = cross(across, u);
  // The circle is a (|q|^2 - spread) + b . q = 0. With this scale on a, Taubin's constraint is a unit length.
  const double scale = 0.5 / std::sqrt(spread);
  const Vec3 solution = dominant_axis(taubin_matrix(u, v, scale).adjugate()), b = solution.y * u + solution.z * v;
  const double a = solution.x * scale;

  const Vec3 q = middle - mean_ - dot(middle - mean_, across) * across, gradient = 2 * a * q + b;
  const double slope = norm(gradient);
  if (!(slope > 0)) return line(along);
  const Vec3 normal = (1 / slope) * gradient, tangent = cross(normal, across);
  const double distance = 2 * (a * (dot(q, q) - spread) + dot(b, q)) / (1 + slope);
  return circle_through(mean_ + q - distance * normal, dot(tangent, along) < 0 ? -1 * tangent : tangent,
                        -2 * a * normal);
}

}  // namespace batten::engine::sketch
