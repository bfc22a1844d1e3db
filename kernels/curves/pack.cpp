#include "kernels/curves/pack.hpp"

#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// The first halves of two vectors shuffled together like cards, and their second halves.
BATTEN_INLINE void riffle(V a, V b, V& low, V& high) {
#if defined(BATTEN_ISA_SCALAR)
  low = a;
  high = b;
#elif defined(BATTEN_ISA_AVX512)
  low = __builtin_shufflevector(a.data, b.data, 0, 8, 1, 9, 2, 10, 3, 11);
  high = __builtin_shufflevector(a.data, b.data, 4, 12, 5, 13, 6, 14, 7, 15);
#elif defined(BATTEN_ISA_AVX2)
  low = __builtin_shufflevector(a.data, b.data, 0, 4, 1, 5);
  high = __builtin_shufflevector(a.data, b.data, 2, 6, 3, 7);
#else
  low = __builtin_shufflevector(a.data, b.data, 0, 2);
  high = __builtin_shufflevector(a.data, b.data, 1, 3);
#endif
}

BATTEN_INLINE void transpose_block(V (&block)[lane_count]) {
#pragma GCC unroll 3
  for (int round = 1; round < lane_count; round *= 2) {
    V next[lane_count];
#pragma GCC unroll 4
    for (int i = 0; i < lane_count / 2; ++i) riffle(block[i], block[i + lane_count / 2], next[2 * i], next[2 * i + 1]);
#pragma GCC unroll 8
    for (int i = 0; i < lane_count; ++i) block[i] = next[i];
  }
}

struct SizeRange {
  std::size_t least;
  std::size_t most;
};

SizeRange size_range(const std::size_t* sizes) {
  SizeRange range{sizes[0], sizes[0]};
  for (int l = 1; l < lane_count; ++l) {
    if (sizes[l] < range.least) range.least = sizes[l];
    if (sizes[l] > range.most) range.most = sizes[l];
  }
  return range;
}

/// Calls `move` with the start of each block of the values that all lanes have, and returns how many that covers.
/// The last block may overlap the one before it.
template <class Move>
BATTEN_INLINE std::size_t for_blocks(std::size_t size, const Move& move) {
  if (size < lane_count) return 0;
  for (std::size_t i = 0; i < size; i += lane_count) move(i + lane_count < size ? i : size - lane_count);
  return size;
}

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void pack_lanes(const LaneArrays<const double>& arrays, double* packed) {
  using namespace curves;
  const SizeRange sizes = size_range(arrays.size);
  const std::size_t done = for_blocks(sizes.least, [&](std::size_t first) {
    V block[lane_count];
#pragma GCC unroll 8
    for (int l = 0; l < lane_count; ++l) block[l] = load(arrays.data[l] + first);
    transpose_block(block);
#pragma GCC unroll 8
    for (int i = 0; i < lane_count; ++i) store(packed + (first + i) * lane_count, block[i]);
  });
  for (int l = 0; l < lane_count; ++l) {
    std::size_t i = done;
    for (; i < arrays.size[l]; ++i) packed[i * lane_count + l] = arrays.data[l][i];
    for (; i < sizes.most; ++i) packed[i * lane_count + l] = 0;
  }
}

void unpack_lanes(const double* packed, const LaneArrays<double>& arrays) {
  using namespace curves;
  const std::size_t done = for_blocks(size_range(arrays.size).least, [&](std::size_t first) {
    V block[lane_count];
#pragma GCC unroll 8
    for (int i = 0; i < lane_count; ++i) block[i] = load(packed + (first + i) * lane_count);
    transpose_block(block);
#pragma GCC unroll 8
    for (int l = 0; l < lane_count; ++l) store(arrays.data[l] + first, block[l]);
  });
  for (int l = 0; l < lane_count; ++l) {
    for (std::size_t i = done; i < arrays.size[l]; ++i) arrays.data[l][i] = packed[i * lane_count + l];
  }
}

}  // namespace batten::kernels::BATTEN_ISA
