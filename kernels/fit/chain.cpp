#include "kernels/fit/chain.hpp"

#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using V = Vec<double>;
constexpr int width = lanes<double>;

/// A box in each lane.
struct Boxes {
  V low_x, low_y, high_x, high_y;

  BATTEN_INLINE static Boxes from(const ArcBoxes& boxes, std::ptrdiff_t first) {
    return {load(boxes.sides[0] + first), load(boxes.sides[1] + first), load(boxes.sides[2] + first),
            load(boxes.sides[3] + first)};
  }
  BATTEN_INLINE static Boxes at(const ArcBoxes& boxes, std::size_t i) {
    return {V(boxes.sides[0][i]), V(boxes.sides[1][i]), V(boxes.sides[2][i]), V(boxes.sides[3][i])};
  }

  /// The other lanes become empty.
  BATTEN_INLINE Boxes only(Mask<double> kept) const {
    const V far(__builtin_inf());
    return {select(kept, low_x, far), select(kept, low_y, far), select(kept, high_x, -far), select(kept, high_y, -far)};
  }

  /// The box round all lanes, in each.
  BATTEN_INLINE Boxes hull() const {
    return {-spread_largest(-low_x), -spread_largest(-low_y), spread_largest(high_x), spread_largest(high_y)};
  }

  BATTEN_INLINE unsigned overlaps(const Boxes& other) const {
    return lane_bits(low_x <= other.high_x && high_x >= other.low_x && low_y <= other.high_y && high_y >= other.low_y);
  }
};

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
    for (unsigned bits = lane_bits(least <= V(0) && lanes_below(i + 1, chain.count)); bits != 0; bits &= bits - 1) {
      listed[count++] = static_cast<std::uint32_t>(i + __builtin_ctz(bits));
    }
  }
  return count;
}

}  // namespace

std::size_t bound_arcs(const ArcChain& chain, double margin, const ArcBoxes& boxes, std::uint32_t* listed) {
  return (chain.degree == 3 ? bound<3> : chain.degree == 1 ? bound<1> : bound<0>)(chain, margin, boxes, listed);
}

std::size_t overlapping_boxes(const ArcBoxes& given, ArcRange a, ArcRange b, std::uint32_t (*pairs)[2]) {
  const ArcBoxes boxes = given;
  std::size_t count = 0;
  const auto add = [&](std::size_t i, std::size_t j) __attribute__((always_inline)) {
    pairs[count][0] = static_cast<std::uint32_t>(i);
    pairs[count++][1] = static_cast<std::uint32_t>(j);
  };
  for (std::size_t j = b.first; j < b.end; j += width) {
    const auto real = lanes_below(j, b.end);
    const Boxes own = Boxes::from(boxes, j).only(real);
    // Arcs up to a vector apart are compared lane by lane.
    if (j < a.end + width) {
      std::uint64_t bits = 0;  // A vector's worth for each distance.
#pragma GCC unroll 8
      for (int apart = 2; apart <= width; ++apart)
        bits |= std::uint64_t{own.overlaps(Boxes::from(boxes, std::ptrdiff_t(j) - apart))} << (apart - 2) * width;
      for (; bits != 0; bits &= bits - 1) {
        const std::size_t place = __builtin_ctzll(bits), later = j + place % width, apart = 2 + place / width;
        if (later >= a.first + apart && later < a.end + apart) add(later - apart, later);
      }
    }
    // The rest are first compared with one box round the whole vector.
    const Boxes whole = own.hull();
    const std::size_t end = j < a.end + 1 ? j - (j > 0 ? 1 : 0) : a.end;
    for (std::size_t first = a.first; first < end; first += width) {
      for (unsigned near = whole.overlaps(Boxes::from(boxes, first)); near != 0; near &= near - 1) {
        const std::size_t i = first + __builtin_ctz(near);
        if (i >= end) break;
        for (unsigned bits = own.overlaps(Boxes::at(boxes, i)); bits != 0; bits &= bits - 1) {
          if (const std::size_t later = j + __builtin_ctz(bits); later > i + width) add(i, later);
        }
      }
    }
  }
  return count;
}

}  // namespace batten::kernels::BATTEN_ISA
