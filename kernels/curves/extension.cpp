#include "kernels/curves/extension.hpp"

#include <cstdint>

#include "kernels/curves/uniform_tables.hpp"
#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

// Clamping and unclamping (Piegl and Tiller 1997). `end` is the outermost control point, and the next one inward is
// `stride` vectors on. inner(k) and outer(k) are the distances from the end of the domain to the k-th knot on each
// side.

template <class Inner, class Outer>
BATTEN_INLINE void unclamp_end(int degree, int width, V* end, int stride, const Inner& inner, const Outer& outer) {
  V inverses[max_spline_degree];
  for (int i = 0; i + 2 <= degree; ++i) {
    inverses[i] = V(-1.0) / inner(i + 1);
    for (int k = i; k >= 0; --k) {
      const V share = outer(i + 1 - k) * inverses[k];
      V* point = end + k * stride;
      for (int c = 0; c < width; ++c) point[c] = lerp(point[c], point[stride + c], share);
    }
  }
}

template <class Inner, class Outer>
BATTEN_INLINE void clamp_end(int degree, int width, V* end, int stride, const Inner& inner, const Outer& outer) {
  for (int i = degree - 2; i >= 0; --i) {
    for (int k = 0; k <= i; ++k) {
      const V share = outer(i + 1 - k) / (inner(k + 1) + outer(i + 1 - k));
      V* point = end + k * stride;
      for (int c = 0; c < width; ++c) point[c] = lerp(point[c], point[stride + c], share);
    }
  }
}

/// The distances back from knot `index` to the knots before it.
BATTEN_INLINE auto knots_before(const SplineLanes& splines, std::size_t index) {
  return [at = vectors(splines.knots) + index](int k) { return at[0] - at[-k]; };
}

/// Replaces the original's last span by the uniform span of the same shape.
template <int degree>
BATTEN_INLINE void make_span_uniform(const SplineLanes& splines, V delta) {
  const int width = splines.width;
  V* points = vectors(splines.points);
  clamp_end(
      degree, width, points, width, [&](int) { return delta; }, knots_before(splines, degree));
  for (int c = 0; c < width; ++c) {
    V bezier[degree + 1];
    for (int j = 0; j <= degree; ++j) bezier[j] = points[j * width + c];
    for (int i = 2; i <= degree; ++i) {
      V sum(0.0);
#pragma GCC unroll 8
      for (int j = 0; j <= degree; ++j) {
        sum = mul_add(V(kernels::curves::tables<degree>.bezier_to_uniform.at[i][j]), bezier[j], sum);
      }
      points[i * width + c] = sum;
    }
  }
}

/// A step is so short that a stream of targets would otherwise wait for memory. The address may lie past the array.
BATTEN_INLINE void fetch_far_ahead(const V* from) {
  constexpr std::uintptr_t bytes_ahead = 4096;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + bytes_ahead), 0, 2);
}

/// Solves the control points from `fresh` on for one target, whose derivatives up to `order` are `values`.
template <int degree>
BATTEN_INLINE void reach_target(int order, int width, V delta, const V* values, V* fresh) {
  const int known = degree - order - 1;
  for (int r = 0; r <= order; ++r) {
    const double* shares = kernels::curves::tables<degree>.steps[order].at[r];
    for (int c = 0; c < width; ++c) {
      fetch_far_ahead(values + r * width + c);
      V sum = V(shares[degree - 1]) * values[order * width + c];
      for (int m = order - 1; m >= 0; --m) sum = mul_add(sum, delta, V(shares[known + m]) * values[m * width + c]);
#pragma GCC unroll 8
      for (int l = 0; l < known; ++l) sum = mul_add(V(shares[l]), fresh[(l - known) * width + c], sum);
      fresh[r * width + c] = sum;
    }
  }
}

/// Lu's Algorithm 1. Its last step joins the parts and removes the knot between them, which gives the original's
/// control points unclamped to the uniform knots. Those are computed directly.
template <int degree>
void extend_uniform_in_degree(const SplineLanes& splines) {
  const int width = splines.width;
  const std::size_t conditions = splines.condition_count;
  V* points = vectors(splines.points);
  const V delta = knots_before(splines, degree + 1)(1);
  const auto even_steps = [&](int k) { return V(static_cast<double>(k)) * delta; };

  V original[(degree + 1) * max_spline_width];
  for (int i = 0; i < (degree + 1) * width; ++i) original[i] = points[i];
  make_span_uniform<degree>(splines, delta);
  for (std::size_t i = 0; i < conditions; ++i) {
    const V* values = vectors(splines.values) + i * width;
    V* fresh = points + (degree + 1 + i) * width;
    const std::size_t first = i;
    while (i + 1 < conditions && splines.conditions[i + 1].order > 0) ++i;
    if (i == first) {
      reach_target<degree>(0, width, delta, values, fresh);
    } else {
      reach_target<degree>(static_cast<int>(i - first), width, delta, values, fresh);
    }
  }
  for (int i = 0; i < (degree + 1) * width; ++i) points[i] = original[i];
  unclamp_end(degree, width, points + degree * width, -width, knots_before(splines, degree + 1), even_steps);
  clamp_end(degree, width, points + (splines.count - 1) * width, -width, knots_before(splines, splines.count),
            even_steps);
}

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void unclamp_joints(const SplineLanes& splines) {
  using namespace curves;
  const V* joint = vectors(splines.knots) + splines.degree + 1;
  unclamp_end(splines.degree, splines.width, vectors(splines.points) + splines.degree * splines.width, -splines.width,
              knots_before(splines, splines.degree + 1), [&](int k) { return joint[k] - joint[0]; });
}

void extend_uniform(const SplineLanes& splines) {
  using namespace curves;
  constexpr void (*in_degree[])(const SplineLanes&) = {extend_uniform_in_degree<1>, extend_uniform_in_degree<2>,
                                                       extend_uniform_in_degree<3>, extend_uniform_in_degree<4>,
                                                       extend_uniform_in_degree<5>, extend_uniform_in_degree<6>,
                                                       extend_uniform_in_degree<7>};
  in_degree[splines.degree - 1](splines);
}

void extend_by_unclamping(const SplineLanes& splines) {
  using namespace curves;
  const int width = splines.width;
  for (std::size_t i = 0; i < splines.condition_count; ++i) {
    const std::size_t count = splines.degree + 1 + i;
    V* fresh = vectors(splines.points) + count * width;
    const V step = knots_before(splines, count + 1)(1);
    unclamp_end(splines.degree, width, fresh - width, -width, knots_before(splines, count), [&](int) { return step; });
    for (int c = 0; c < width; ++c) fresh[c] = vectors(splines.values)[i * width + c];
  }
}

}  // namespace batten::kernels::BATTEN_ISA
