#include "kernels/fit/chain.hpp"

#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using V = Vec<double>;
constexpr int width = lanes<double>;

/// `Degree` is 0 where the degree is read at run time.
template <int Degree>
std::size_t bound(const ArcChain chain, double margin, const ArcBoxes boxes, std::uint32_t* listed) {
  const int degree = Degree > 0 ? Degree : chain.degree;
  const std::size_t last = degree * chain.stride;
  std::size_t count = 0;
  for (std::size_t i = 0; i < chain.count; i += width) {
    const double *x = chain.x + i, *y = chain.y + i;
    const V along_x = load(x + last + 1) - load(x), along_y = load(y + last + 1) - load(y);
    V low_x = load(x), low_y = load(y), high_x = low_x, high_y = low_y, least(__builtin_inf());
#pragma GCC unroll 3
    for (int k = 0; k < degree; ++k, x += chain.stride, y += chain.stride) {
      const V to_x = load(x + chain.stride), to_y = load(y + chain.stride);
      const V own = mul_add(to_x - load(x), along_x, (to_y - load(y)) * along_y);
      const V next = mul_add(load(x + chain.stride + 1) - load(x + 1), along_x,
                             (load(y + chain.stride + 1) - load(y + 1)) * along_y);
      least = lesser(lesser(own, next), least);
      low_x = lesser(to_x, low_x);
      low_y = lesser(to_y, low_y);
      high_x = greater(to_x, high_x);
      high_y = greater(to_y, high_y);
    }
    store(boxes.sides[0] + i, low_x - V(margin));
    store(boxes.sides[1] + i, low_y - V(margin));
    store(boxes.sides[2] + i, high_x + V(margin));
    store(boxes.sides[3] + i, high_y + V(margin));
    if (!any(least <= V(0) && lanes_below(i + 1, chain.count))) continue;
    double leasts[width];
    store(leasts, least);
    for (std::size_t k = 0; k < width && i + k + 1 < chain.count; ++k) {
      listed[count] = static_cast<std::uint32_t>(i + k);
      count += leasts[k] <= 0 ? 1 : 0;
    }
  }
  return count;
}

}  // namespace

std::size_t bound_arcs(const ArcChain& chain, double margin, const ArcBoxes& boxes, std::uint32_t* listed) {
  return (chain.degree == 3 ? bound<3> : chain.degree == 1 ? bound<1> : bound<0>)(chain, margin, boxes, listed);
}

std::size_t overlapping_boxes(const ArcBoxes& boxes, ArcRange a, ArcRange b, std::uint32_t (*pairs)[2]) {
  const double *low_x = boxes.sides[0], *low_y = boxes.sides[1], *high_x = boxes.sides[2], *high_y = boxes.sides[3];
  std::size_t count = 0;
  // Each vector of `b` stays in registers while the boxes of `a` go by.
  for (std::size_t j = b.first; j < b.end; j += width) {
    const auto real = lanes_below(j, b.end);
    const V left = select(real, load(low_x + j), V(__builtin_inf())), bottom = load(low_y + j);
    const V right = load(high_x + j), top = load(high_y + j);
    const auto overlaps = [&](std::size_t i) __attribute__((always_inline)) {
      return left <= V(high_x[i]) && right >= V(low_x[i]) && bottom <= V(high_y[i]) && top >= V(low_y[i]);
    };
    const std::size_t end = j + width < a.end + 2 ? (j + width > 2 ? j + width - 2 : 0) : a.end;
    for (std::size_t i = a.first; i < end; ++i) {
      auto meets = overlaps(i);
      if (i + 1 >= j) meets = meets && complement(lanes_below(j, i + 2));
      if (!any(meets)) continue;
      double flags[width];
      store(flags, select(meets, V(1), V(0)));
      for (std::size_t k = 0; k < width; ++k) {
        pairs[count][0] = static_cast<std::uint32_t>(i);
        pairs[count][1] = static_cast<std::uint32_t>(j + k);
        count += flags[k] > 0 ? 1 : 0;
      }
    }
  }
  return count;
}

}  // namespace batten::kernels::BATTEN_ISA
