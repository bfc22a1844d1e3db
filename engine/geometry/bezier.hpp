// Bézier curves: de Casteljau's subdivision, and an arc that lives on the stack.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "engine/geometry/vectors.hpp"

namespace batten {

/// De Casteljau's algorithm, for control points of any type. `mix(a, b)` is the point between two neighbours at the
/// parameter of the cut. The `count` control points at `after` become those of the part after the cut, and `before`,
/// unless it is null, gets those of the part before it. In both, the points lie `stride` apart.
template <class Control, class Mix>
void subdivide(Control* before, Control* after, std::size_t count, const Mix& mix, std::size_t stride = 1) {
  for (std::size_t level = 0; level < count; ++level) {
    if (before != nullptr) before[level * stride] = after[0];
    for (std::size_t i = 0; i + level + 1 < count; ++i)
      after[i * stride] = mix(after[i * stride], after[(i + 1) * stride]);
  }
}

/// The highest degree of a BezierArc.
inline constexpr int max_arc_degree = 7;

/// A polynomial Bézier curve that needs no allocation. A `Degree` or `Dim` above 0 is known at compile time, so that
/// the loops unroll; otherwise it is the constructor's.
template <int Degree = 0, int Dim = 0>
class BezierArc {
 public:
  static constexpr bool is_fixed = Degree > 0;
  static constexpr int most_degree = is_fixed ? Degree : max_arc_degree;
  static constexpr int most_dim = Dim > 0 ? Dim : std::tuple_size_v<VecN>;

  BezierArc(int degree, int dim) : degree_(degree), dim_(dim) {}

  int degree() const { return is_fixed ? Degree : degree_; }
  int dim() const { return Dim > 0 ? Dim : dim_; }
  const double* operator[](int k) const { return points_[k].data(); }
  double* operator[](int k) { return points_[k].data(); }

  /// Drops the part before the parameter `s`, which is between 0 and 1.
  void keep_after(double s) { subdivide<Control>(nullptr, points_.data(), degree() + 1, mixer(s)); }

  /// The same, and returns the part that it drops.
  BezierArc take_before(double s) {
    BezierArc before(degree_, dim_);
    subdivide(before.points_.data(), points_.data(), degree() + 1, mixer(s));
    return before;
  }

  /// Drops the part after the parameter `s`.
  void keep_before(double s) { *this = take_before(s); }

 private:
  using Control = std::array<double, most_dim>;

  auto mixer(double s) const {
    return [this, s](Control from, const Control& to) {
      for (int d = 0; d < dim(); ++d) from[d] += s * (to[d] - from[d]);
      return from;
    };
  }

  int degree_;
  int dim_;
  std::array<Control, most_degree + 1> points_{};
};

/// A rational cubic in a plane, with the interface of BezierArc. Each control point is x, y and a positive weight.
class RationalCubic {
 public:
  RationalCubic() = default;
  RationalCubic(int /*degree*/, int /*dim*/) {}

  static int degree() { return 3; }
  const double* operator[](int k) const { return points_[k].data(); }
  double* operator[](int k) { return points_[k].data(); }

  RationalCubic take_before(double s) {
    RationalCubic before;
    subdivide(before.points_.data(), points_.data(), 4, [s](const Control& from, const Control& to) {
      const double weight = from[2] + s * (to[2] - from[2]), share = s * to[2] / weight;
      return Control{from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]), weight};
    });
    return before;
  }

 private:
  using Control = std::array<double, 3>;

  std::array<Control, 4> points_{};
};

}  // namespace batten
